package dev.segswarm.player.internal;

import java.util.List;

/** Describes open streams, for status pages. It is called on the node's loop. */
@FunctionalInterface
public interface StreamStates {
  List<StreamState> states();

  /**
   * Asks the origin again for what failed some time ago, and gives the number of such requests. The
   * task runs as each ends.
   */
  default int recheck(Runnable afterEach) {
    return 0;
  }
}
