package dev.segswarm.core.internal;

/** An operation in progress that can be cancelled. */
@FunctionalInterface
public interface Cancellable {
  /** Does nothing. For fields that hold no operation yet. */
  Cancellable NONE = () -> {};

  /** No callback follows this call. Harmless if it is over already. */
  void cancel();
}
