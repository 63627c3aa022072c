package dev.segswarm.player.internal;

/**
 * Which meaning of its numbers a manifest was sent with. A rewriter puts this into its URLs, and
 * gives it back in a {@link RequestTarget}. It is 0 until the origin gives a number to another URL.
 */
public record Edition(int ofSegments, int ofParts) {
  int of(boolean parts) {
    return parts ? ofParts : ofSegments;
  }
}
