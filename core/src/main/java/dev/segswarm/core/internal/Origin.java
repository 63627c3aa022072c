package dev.segswarm.core.internal;

/** HTTP, real or simulated. */
public interface Origin extends AutoCloseable {
  /** Makes one attempt. The listener is called on the event loop, and never from within here. */
  Cancellable fetch(OriginRequest request, OriginListener listener);

  /** Ends all transfers and threads. Called off the loop. */
  @Override
  void close();
}
