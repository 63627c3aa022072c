package dev.segswarm.trackerclient.internal;

/** The connection to one tracker, shared by all swarms. */
public interface TrackerSocket {
  /** Sends a request, or drops it while the socket is not connected. */
  void send(TrackerRequest request);

  /** Closes for good, after what was already sent. The listener hears nothing more. */
  void close();
}
