package dev.segswarm.core;

import java.util.List;

/** Who a loader is, and whom it is connected to. */
public final class LoaderDetails {
  private final String peerId;
  private final List<LoaderEvent.PeerConnect> peers;

  LoaderDetails(String peerId, List<LoaderEvent.PeerConnect> peers) {
    this.peerId = peerId;
    this.peers = peers;
  }

  /** The id by which trackers and peers know this loader's node. */
  public String peerId() {
    return peerId;
  }

  /** The peers of the current rendition, each with its id and address. */
  public List<LoaderEvent.PeerConnect> peers() {
    return peers;
  }
}
