package dev.segswarm.manifest.internal.model;

import java.io.IOException;

/**
 * A manifest, or a file that it depends on, cannot be read. The message says what came instead,
 * what is wrong and where, or which limit was passed. It holds no URL's query.
 */
public final class ManifestException extends IOException {
  private static final long serialVersionUID = 1;

  /** Why the input was refused. */
  public enum Reason {
    /** It is something else, such as an HTML page or a video file. */
    NOT_A_MANIFEST,
    /** It breaks its format's rules so that the segments cannot be told. */
    MALFORMED,
    /** It is larger, longer or deeper than a limit allows. */
    LIMIT
  }

  private final Reason reason;

  /** An error with a message for the user. */
  public ManifestException(Reason reason, String message) {
    super(message);
    this.reason = reason;
  }

  /** Why the input was refused. */
  public Reason reason() {
    return reason;
  }
}
