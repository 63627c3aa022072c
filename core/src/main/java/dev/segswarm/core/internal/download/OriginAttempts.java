package dev.segswarm.core.internal.download;

import dev.segswarm.core.internal.OriginResponse;
import org.jspecify.annotations.Nullable;

/** How the origin has answered for one segment, and when it may be asked again. */
public final class OriginAttempts {
  private int failures;
  private long pausedUntil;
  private boolean gaveUp;
  private @Nullable String requestUrl;
  private @Nullable OriginResponse response;

  /** How many attempts in a row have failed. */
  public int failures() {
    return failures;
  }

  public long pausedUntil() {
    return pausedUntil;
  }

  public @Nullable String requestUrl() {
    return requestUrl;
  }

  public @Nullable OriginResponse response() {
    return response;
  }

  public void onRequest(String url) {
    requestUrl = url;
    gaveUp = false;
  }

  /**
   * Whether an answer after a failure is for another version of the file than the one before. A
   * validator holds for one URL only, as each server may make its own.
   */
  public boolean showsReplacement(OriginResponse head) {
    OriginResponse before = response;
    if (failures == 0 || before == null || !before.url().equals(head.url())) {
      return false;
    }
    String name = before.headers().containsKey("etag") ? "etag" : "last-modified";
    String then = before.headers().get(name);
    String now = head.headers().get(name);
    // A file that is still being written gets a new validator with each chunk.
    return before.length() >= 0
        && then != null
        && now != null
        && !then.equals(now)
        && before.resourceLength() == head.resourceLength();
  }

  public void onResponse(OriginResponse head) {
    response = head;
  }

  /** Counts a failure. An attempt that brought enough to be worthwhile does not use up retries. */
  public void onFailure(boolean worthwhile) {
    failures = worthwhile && failures > 0 ? failures : failures + 1;
  }

  public void pauseUntil(long time) {
    pausedUntil = time;
  }

  void giveUpUntil(long time) {
    failures = 0;
    gaveUp = true;
    pausedUntil = time;
  }

  /**
   * A player asks anew, which ends the pause after a final failure. Tells whether there was one.
   */
  boolean onNewReader() {
    pausedUntil = gaveUp ? 0 : pausedUntil;
    return gaveUp;
  }
}
