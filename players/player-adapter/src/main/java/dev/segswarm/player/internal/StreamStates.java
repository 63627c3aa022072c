package dev.segswarm.player.internal;

import java.util.List;

/** Describes open streams, for status pages. It is called on the node's loop. */
@FunctionalInterface
public interface StreamStates {
  List<StreamState> states();
}
