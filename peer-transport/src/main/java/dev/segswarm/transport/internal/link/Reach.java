package dev.segswarm.transport.internal.link;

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
}
