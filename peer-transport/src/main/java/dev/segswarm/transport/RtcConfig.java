package dev.segswarm.transport;

import java.util.List;

/** How WebRTC finds a way to peers. Immutable. */
public final class RtcConfig {
  private static final RtcConfig DEFAULTS =
      new RtcConfig(List.of("stun:stun.l.google.com:19302", "stun:global.stun.twilio.com:3478"));
  private static final RtcConfig LOCAL = new RtcConfig(List.of());

  private final List<String> stunServers;

  private RtcConfig(List<String> stunServers) {
    this.stunServers = stunServers;
  }

  /** Public STUN servers, and no TURN. */
  public static RtcConfig defaults() {
    return DEFAULTS;
  }

  /** No STUN or TURN: peers are offered this machine's own addresses. */
  public static RtcConfig withoutServers() {
    return LOCAL;
  }

  /** The STUN servers' URLs. */
  public List<String> stunServers() {
    return stunServers;
  }
}
