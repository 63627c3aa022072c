package dev.segswarm.trackerclient.internal;

/** Hears what happens on a tracker's socket, in order. */
public interface TrackerListener {
  /** The socket is open, for the first time or again. The tracker knows no swarm of ours yet. */
  void onConnected();

  /** The socket broke or could not be opened. Another attempt follows. */
  void onDisconnected(String reason);

  void onMessage(TrackerMessage message);
}
