package dev.segswarm.transport.internal.wire;

/** A peer broke its dialect's rules or one of our limits. The message never quotes the peer. */
public final class WireException extends Exception {
  private static final long serialVersionUID = 1L;

  public WireException(String message) {
    super(message);
  }
}
