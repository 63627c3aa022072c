package dev.segswarm.trackerclient.internal;

import java.net.URI;

/** Opens sockets to trackers, real or simulated. */
public interface TrackerConnector extends AutoCloseable {
  /** Starts to connect, and reconnects with back-off until the socket is closed. */
  TrackerSocket connect(URI tracker, TrackerListener listener);

  /** Closes every socket, after a brief chance to send what is queued, and ends all threads. */
  @Override
  void close();
}
