package dev.segswarm.trackerclient.internal;

import java.util.List;

/** What a peer sends to a tracker. */
public sealed interface TrackerRequest {
  /** Why a peer announces. */
  enum Event {
    STARTED,
    UPDATE,
    STOPPED
  }

  /** A session description for the tracker to hand to some other peer. */
  record Offer(String offerId, String sdp) {}

  /**
   * Joins, stays in or leaves a swarm.
   *
   * @param seeder announced as nothing left to download, which lets trackers favour this peer
   */
  record Announce(
      String infoHash,
      String peerId,
      Event event,
      boolean seeder,
      long uploaded,
      long downloaded,
      List<Offer> offers)
      implements TrackerRequest {}

  /** Accepts another peer's offer. */
  record Answer(String infoHash, String peerId, String toPeerId, String offerId, String sdp)
      implements TrackerRequest {}
}
