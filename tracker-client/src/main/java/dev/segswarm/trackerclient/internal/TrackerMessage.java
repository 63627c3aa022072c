package dev.segswarm.trackerclient.internal;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** What a tracker sends to a peer. */
public sealed interface TrackerMessage {
  /** The reply to an announce. The counts include the peer that asked. */
  record Reply(String infoHash, Duration interval, int complete, int incomplete)
      implements TrackerMessage {}

  /** Another peer's offer. */
  record Offer(String infoHash, String peerId, String offerId, String sdp)
      implements TrackerMessage {}

  /** Another peer's answer to one of our offers. */
  record Answer(String infoHash, String peerId, String offerId, String sdp)
      implements TrackerMessage {}

  /** A refusal, of one swarm if the tracker names it. The reason is safe to log. */
  record Refusal(@Nullable String infoHash, String reason) implements TrackerMessage {}
}
