package dev.segswarm.core.internal.peer;

import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.WireException;

/** Hears what peers say, in the extension's frames whichever dialect they speak. */
public interface PeerListener {
  /** Stands for the number of segment bytes that belong to no request. */
  long STRAY = -1;

  /** Frames that concern the link alone, such as pings, do not come here. */
  void onFrame(Peer peer, Frame frame) throws WireException;

  /** All frames of one message have been heard. */
  void onMessageEnd(Peer peer);

  /** A segswarm peer has said what it is: for the first time, or with a change in its giving. */
  void onStatus(ExtendedPeer peer, boolean first);

  /** A message to a segswarm peer is about to leave, so news that can wait may ride along. */
  void beforeMessage(ExtendedPeer peer);

  /** A stock peer has listed all that it holds. */
  void onAnnouncement(StockPeer peer, long newest);

  /** A stock peer asks for a segment, from some byte to its end. */
  void onRequest(StockPeer peer, StockPeer.Request request);

  /** A link that was full has room again. */
  void onDrained();
}
