package dev.segswarm.core.internal.verify;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.RetryPolicy;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Origin;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.core.internal.WholeFetch;
import dev.segswarm.storage.SegmentBytes;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The SHA-256 list at a URL, kept up to date. Only for the loop. */
public final class HashList implements AutoCloseable {
  /** Room for 300,000 segments. */
  static final int MAX_BYTES = 32 << 20;

  private static final Logger LOG = LoggerFactory.getLogger(HashList.class);
  private static final long FIRST_PAUSE = Duration.ofMillis(500).toNanos();
  private static final long LONGEST_PAUSE = Duration.ofSeconds(30).toNanos();

  private final EventLoop loop;
  private final Origin origin;
  private final RetryPolicy policy;
  private final String url;
  private final @Nullable String namedBy;
  private final Runnable onChange;
  private ListedDigests digests = ListedDigests.NONE;
  private @Nullable Cancellable pending;
  private long pause = FIRST_PAUSE;
  private long notBefore;
  private int failures;
  private boolean loading = true;
  private boolean closed;

  /**
   * Starts to fetch the list.
   *
   * @param namedBy see {@link OriginRequest}
   * @param onChange runs on the loop when the first attempt has ended, and after each new list
   */
  public HashList(
      EventLoop loop,
      Origin origin,
      RetryPolicy policy,
      String url,
      @Nullable String namedBy,
      Runnable onChange) {
    this.loop = loop;
    this.origin = origin;
    this.policy = policy.withAttempts(1);
    this.url = url;
    this.namedBy = namedBy;
    this.onChange = onChange;
    // Through the loop, so that any thread may construct it.
    pending = Cancellable.NONE;
    loop.execute(this::fetch);
  }

  /** The segment's SHA-256, or null if it is not listed, which has the list fetched again. */
  public byte @Nullable [] digestOf(Segment segment) {
    byte[] digest = digests.of(segment);
    if (digest == null) {
      refresh();
    }
    return digest;
  }

  /** Whether the first attempt is still under way. */
  public boolean loading() {
    return loading;
  }

  /** Fetches the list again as soon as the back-off allows, as when it seems out of date. */
  public void refresh() {
    if (pending == null && !closed) {
      pending = loop.schedule(Math.max(0, notBefore - loop.nanoTime()), this::fetch);
    }
  }

  @Override
  public void close() {
    closed = true;
    if (pending != null) {
      pending.cancel();
    }
  }

  private void fetch() {
    if (closed) {
      return;
    }
    int patience = Math.min(failures + 1, 4);
    OriginRequest request =
        new OriginRequest(
            RequestKind.OTHER,
            url,
            null,
            loading ? Map.of() : Map.of("Cache-Control", "no-cache"),
            namedBy,
            policy.firstByteTimeout().multipliedBy(patience),
            policy.idleTimeout().multipliedBy(patience),
            MAX_BYTES);
    pending = WholeFetch.start(loop, origin, request, policy, new Outcome());
  }

  private void ended(boolean changed) {
    pending = null;
    pause = changed || loading ? FIRST_PAUSE : Math.min(2 * pause, LONGEST_PAUSE);
    notBefore = loop.nanoTime() + pause;
    if (failures > 0) {
      refresh();
    }
    if (changed || loading) {
      loading = false;
      onChange.run();
    }
  }

  private void failed(@Nullable String why) {
    if (failures++ == 0) {
      LOG.warn("No usable hash list, so unlisted segments come from the origin: {}", why);
    }
    ended(false);
  }

  private final class Outcome implements WholeFetch.Callback {
    @Override
    public void onBody(OriginResponse response, SegmentBytes body) {
      ListedDigests fresh;
      try {
        fresh = ListedDigests.read(body.stream());
      } catch (IOException e) {
        failed(Redaction.url(url) + " " + e.getMessage());
        return;
      }
      boolean changed = !fresh.sameAs(digests);
      digests = fresh;
      failures = 0;
      ended(changed);
    }

    @Override
    public void onFailure(LoadException failure) {
      failed(failure.getMessage());
    }
  }
}
