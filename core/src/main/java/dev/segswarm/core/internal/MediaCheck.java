package dev.segswarm.core.internal;

import dev.segswarm.core.LoadException;
import dev.segswarm.storage.SegmentBytes;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Stands before a listener that expects media from a resource's first byte on, and gives it a
 * failure in place of an {@linkplain ErrorPages error page}. Only the loop may touch it.
 */
public final class MediaCheck implements OriginListener {
  /** The head of a longer body with a fitting type goes on at once, since its speed is measured. */
  private static final int LONGEST_SUSPECT = 24_000;

  private final String url;
  private final ErrorPages.Expected expected;
  private final OriginListener next;
  private final Runnable hangUp;
  private @Nullable OriginResponse heldHead;
  private @Nullable SegmentBytes heldBytes = SegmentBytes.empty();
  private boolean refused;

  /** The listener must bear calls that come after it has cancelled the request. */
  public MediaCheck(
      String url, ErrorPages.Expected expected, OriginListener next, Runnable hangUp) {
    this.url = url;
    this.expected = expected;
    this.next = next;
    this.hangUp = hangUp;
  }

  /** A page's length must not be taken for the segment's, so its head waits for the first bytes. */
  @Override
  public void onResponse(OriginResponse response) {
    String type = response.headers().getOrDefault("content-type", "");
    if (response.length() < LONGEST_SUSPECT
        || Stream.of("html", "json", "xml").anyMatch(type::contains)) {
      heldHead = response;
    } else {
      next.onResponse(response);
    }
  }

  @Override
  public void onData(SegmentBytes data) {
    if (heldBytes == null) {
      next.onData(data);
      return;
    }
    heldBytes = SegmentBytes.concat(List.of(heldBytes, data));
    if (ErrorPages.canJudge(heldBytes)) {
      judge(heldBytes);
    }
  }

  @Override
  public void onComplete() {
    if (heldBytes != null) {
      judge(heldBytes);
    }
    if (!refused) {
      next.onComplete();
    }
  }

  @Override
  public void onFailure(LoadException failure) {
    next.onFailure(failure);
  }

  private void judge(SegmentBytes start) {
    heldBytes = null;
    String impostor = ErrorPages.impostor(start, expected);
    if (impostor != null) {
      refused = true;
      hangUp.run();
      next.onFailure(ErrorPages.failure(url, impostor));
      return;
    }
    if (heldHead != null) {
      next.onResponse(heldHead);
    }
    if (start.size() > 0) {
      next.onData(start);
    }
  }
}
