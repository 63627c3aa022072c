package dev.segswarm.core;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** Why something could not be loaded. The message never holds a URL's query or password. */
public final class LoadException extends IOException {
  private static final long serialVersionUID = 1L;

  /** The kind of failure. Later releases may add kinds. */
  public enum Code {
    /** The source was silent for too long. */
    TIMEOUT,
    /** The origin answered with an error; see {@link #status}. */
    HTTP_STATUS,
    /** The connection could not be made, or broke. */
    NETWORK,
    /** The bytes failed a check. */
    VALIDATION,
    /** One of the stated limits was passed. */
    LIMIT,
    /** The URL is malformed or not allowed, or a hook refused it. */
    REFUSED,
    /** No peer delivered in time, and the origin may not be used. */
    UNAVAILABLE,
    /** What came is not a manifest that can be read. */
    MANIFEST,
    /** The store could not be read or written. */
    STORAGE,
    /** The loader was closed, or the request withdrawn. */
    ABORTED,
    /** segswarm itself failed, as when a class is missing. The cause says how. */
    INTERNAL
  }

  private final Code code;
  private final String url;
  private final int status;
  private final boolean willRetry;
  private final @Nullable Duration retryAfter;

  /** A failure without a status or a cause. */
  public LoadException(Code code, String url, String message) {
    this(code, url, 0, message, null);
  }

  /** A failure with an HTTP status, or 0 for none, and maybe a cause. */
  public LoadException(
      Code code, String url, int status, String message, @Nullable Throwable cause) {
    this(code, url, status, message, cause, false, null);
  }

  private LoadException(
      Code code,
      String url,
      int status,
      @Nullable String message,
      @Nullable Throwable cause,
      boolean willRetry,
      @Nullable Duration retryAfter) {
    super(message, cause);
    this.code = code;
    this.url = url;
    this.status = status;
    this.willRetry = willRetry;
    this.retryAfter = retryAfter;
  }

  /** The kind of failure. */
  public Code code() {
    return code;
  }

  /** The full URL, which may hold a token. */
  public String url() {
    return url;
  }

  /** The origin's status, if it answered with an error. */
  public OptionalInt status() {
    return status == 0 ? OptionalInt.empty() : OptionalInt.of(status);
  }

  /** Whether another attempt follows shortly. If not, the request counts as failed. */
  public boolean willRetry() {
    return willRetry;
  }

  /** This failure, marked as one after which another attempt follows. */
  public LoadException retrying() {
    return new LoadException(code, url, status, getMessage(), getCause(), true, retryAfter);
  }

  /** The pause for which the origin asked with {@code Retry-After}, if it did. */
  public Optional<Duration> retryAfter() {
    return Optional.ofNullable(retryAfter);
  }

  /** This failure, with a pause that the origin asks for. */
  public LoadException withRetryAfter(Duration pause) {
    return new LoadException(code, url, status, getMessage(), getCause(), willRetry, pause);
  }
}
