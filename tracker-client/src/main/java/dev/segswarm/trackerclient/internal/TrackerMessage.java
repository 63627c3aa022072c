package dev.segswarm.trackerclient.internal;

import dev.segswarm.common.internal.SharingPolicy;
import java.time.Duration;
import java.util.List;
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

  /**
   * What an operator's tracker has to say about a stream that is being watched.
   *
   * @param admitted false while the stream needs a token that this peer has not shown
   * @param tokenFault what is wrong with the token, in words that are safe to log
   * @param reportInterval zero if no reports are wanted
   * @param renewIn when to ask again, with a fresh token; zero if nothing expires
   */
  record Terms(
      String stream,
      SharingPolicy policy,
      boolean admitted,
      @Nullable String tokenFault,
      Duration reportInterval,
      Duration renewIn,
      @Nullable Relays relays)
      implements TrackerMessage {}

  /** TURN servers, and short-lived credentials for them. */
  record Relays(List<String> urls, String username, String credential) {
    @Override
    public String toString() {
      return urls.toString();
    }
  }

  /** An operator's tracker did not take a watch or a report. The reason is safe to log. */
  record Rejection(String reason) implements TrackerMessage {}
}
