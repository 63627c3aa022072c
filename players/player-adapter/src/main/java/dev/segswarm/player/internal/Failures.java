package dev.segswarm.player.internal;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoadException.Code;
import dev.segswarm.manifest.internal.model.ManifestException;
import java.time.Duration;

/** The failures that arise above the loader. Any thread may use this. */
public final class Failures {
  private Failures() {}

  public static LoadException closed(String url) {
    return new LoadException(Code.ABORTED, url, "the stream is closed");
  }

  /** For one who waited while a task on the event loop threw. */
  public static LoadException internal(Throwable cause) {
    String message = "segswarm's event loop failed with " + Redaction.text(cause.toString());
    return new LoadException(Code.INTERNAL, "", 0, message, cause);
  }

  /** Something that the stream's manifests do not name, or no longer. */
  public static LoadException notListed(String url, String what) {
    return new LoadException(Code.HTTP_STATUS, url, 404, "the stream has no " + what, null);
  }

  public static LoadException unreadable(String url, ManifestException cause) {
    Code code = cause.reason() == ManifestException.Reason.LIMIT ? Code.LIMIT : Code.MANIFEST;
    return new LoadException(code, url, 0, Redaction.url(url) + ": " + cause.getMessage(), cause);
  }

  /** The HTTP status that a player gets: the origin's own if it gave one. */
  public static int statusOf(LoadException failure) {
    int theirs = failure.status().orElse(0);
    return switch (failure.code()) {
      case HTTP_STATUS -> theirs >= 400 && theirs < 600 ? theirs : 502;
      case REFUSED -> 403;
      case STORAGE -> 500;
      case ABORTED -> 503;
      case TIMEOUT, UNAVAILABLE -> 504;
      default -> 502;
    };
  }

  static LoadException timelineTooLong(String url, Duration limit) {
    String message = " has times past the limit of " + limit.toDays() / 365 + " years";
    return new LoadException(Code.LIMIT, url, Redaction.url(url) + message);
  }

  /** How an origin answers a request for an MPD patch while nothing has changed. */
  static boolean isTooEarly(LoadException failure) {
    return failure.status().orElse(0) == 425;
  }

  /** Whether the origin may have refused a token that a newer manifest replaces. */
  static boolean isDenial(LoadException failure) {
    int status = failure.status().orElse(0);
    return status == 401 || status == 403 || status == 410;
  }
}
