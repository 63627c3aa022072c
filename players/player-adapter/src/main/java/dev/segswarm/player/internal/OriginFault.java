package dev.segswarm.player.internal;

import dev.segswarm.core.LoadException;

/**
 * Something of a stream that the origin failed to give when it was last asked.
 *
 * @param failure show its message, never its URL
 * @param partial other segments of the rendition have come from the origin since
 */
public record OriginFault(Subject subject, LoadException failure, boolean partial) {
  /** What was asked for. */
  public enum Subject {
    MANIFEST,
    SEGMENT,
    KEY
  }
}
