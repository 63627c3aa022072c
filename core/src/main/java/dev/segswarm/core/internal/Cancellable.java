package dev.segswarm.core.internal;

/** Something under way that can be called off. */
@FunctionalInterface
public interface Cancellable {
  /** Stands in where nothing is under way. */
  Cancellable NONE = () -> {};

  /** No callback follows this call. Harmless if it is over already. */
  void cancel();
}
