package dev.segswarm.trackerclient.internal;

import dev.segswarm.common.internal.ViewerReport;
import java.util.List;
import org.jspecify.annotations.Nullable;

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
      implements TrackerRequest {
    /** The same with only some of its offers. */
    Announce part(Event why, int from, int to) {
      return new Announce(
          infoHash, peerId, why, seeder, uploaded, downloaded, offers.subList(from, to));
    }
  }

  /** Accepts another peer's offer. */
  record Answer(String infoHash, String peerId, String toPeerId, String offerId, String sdp)
      implements TrackerRequest {}

  /** Asks an operator's tracker for a stream's terms, now and whenever they change. */
  record Watch(String stream, @Nullable String token, @Nullable String group, boolean groupOnly)
      implements TrackerRequest {
    @Override
    public String toString() {
      return "Watch[" + stream + "]";
    }
  }

  /** Ends a {@link Watch}. */
  record Unwatch(String stream) implements TrackerRequest {}

  /** Counters for a stream that is being watched. */
  record Report(ViewerReport report) implements TrackerRequest {}

  /** An announce or an answer on the terms of a stream that is being watched. */
  record ForStream(String stream, TrackerRequest request) implements TrackerRequest {}
}
