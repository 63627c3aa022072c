package dev.segswarm.transport.internal.link;

import java.net.InetAddress;
import java.util.List;

/**
 * From where peers could reach this machine, judged by the candidates of its latest offer.
 *
 * @param reason why there are none; empty if there are some
 */
public record Reach(Scope scope, String reason) {
  public static final Reach UNKNOWN = new Reach(Scope.UNKNOWN, "");

  /** How far the candidates carry. */
  public enum Scope {
    /** No offer has been made yet. */
    UNKNOWN,
    NONE,
    /** Only private addresses. */
    LOCAL,
    /** A public address, or one from a STUN or TURN server. */
    PUBLIC
  }

  static Reach of(List<Candidate> candidates) {
    boolean local =
        candidates.stream()
            .allMatch(each -> each.type().equals(Candidate.HOST) && isPrivate(each.address()));
    return new Reach(local ? Scope.LOCAL : Scope.PUBLIC, "");
  }

  private static boolean isPrivate(InetAddress address) {
    byte[] bytes = address.getAddress();
    boolean uniqueLocal = bytes.length == 16 && (bytes[0] & 0xfe) == 0xfc;
    boolean carrierNat = bytes.length == 4 && bytes[0] == 100 && (bytes[1] & 0xc0) == 64;
    return uniqueLocal
        || carrierNat
        || address.isSiteLocalAddress()
        || address.isLinkLocalAddress()
        || address.isLoopbackAddress();
  }
}
