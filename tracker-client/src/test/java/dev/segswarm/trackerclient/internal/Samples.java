package dev.segswarm.trackerclient.internal;

import java.time.Duration;
import java.util.List;

/** Messages and timings that the socket tests share. */
final class Samples {
  static final String SWARM = "01234567890123456789";
  static final String PEER = "-SS0001-abcdefghijkl";
  static final Duration SHORT = Duration.ofMillis(20);
  static final Duration LONG = Duration.ofMinutes(2);
  static final String REPLY_TEXT =
      "{\"action\":\"announce\",\"info_hash\":\"" + SWARM + "\",\"interval\":30,\"incomplete\":2}";
  static final TrackerMessage REPLY = new TrackerMessage.Reply(SWARM, Duration.ofSeconds(30), 0, 2);

  /** Retries at once, and never gives up on a silent tracker. */
  static final SocketTiming PATIENT = timing(LONG, LONG);

  private Samples() {}

  static SocketTiming timing(Duration idle, Duration response) {
    return new SocketTiming(SHORT, idle, response, SHORT, SHORT, Duration.ofSeconds(2));
  }

  static TrackerRequest announce(TrackerRequest.Event event, TrackerRequest.Offer... offers) {
    return new TrackerRequest.Announce(SWARM, PEER, event, false, 0, 0, List.of(offers));
  }
}
