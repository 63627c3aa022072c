package dev.segswarm.player.internal;

import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.SegmentSink;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.player.internal.history.SegmentHistory;
import dev.segswarm.storage.SegmentBytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A player's wait for one segment, as some reading of the manifest named it. If the origin fails
 * it, another server or token may serve. If its number now means another file, it is fetched from
 * its own URL, and is neither kept nor shared.
 */
final class SegmentRead implements Cancellable {
  private static final int MAX_ROUTES = 4;

  final OpenRendition rendition;
  final boolean parts;

  /** In the stream's time. */
  final long start;

  final long end;

  /** When the player must have its answer whatever its buffer holds, on the loop's clock. */
  long latest = NEVER;

  private final Session session;
  private final Hints hints;
  private final Consumer<SegmentRead> onEnd;
  private MediaSegment segment;
  private @Nullable Playback playback;
  private @Nullable SegmentSink sink;
  private final SegmentSink outlet = new Outlet();
  private @Nullable Pacer pacer;
  private Cancellable transfer = NONE;
  private @Nullable LoadException parked;
  private String url = "";
  private @Nullable String formerUrl;
  private int routes;
  private final int edition;
  private final List<SegmentBytes> handedOver = new ArrayList<>();
  private long size = -1;
  private boolean checking;
  private boolean unshared;
  private boolean started;

  SegmentRead(
      Session session,
      OpenRendition rendition,
      MediaSegment segment,
      boolean parts,
      Hints hints,
      Consumer<SegmentRead> onEnd) {
    this.session = session;
    this.rendition = rendition;
    this.segment = segment;
    this.parts = parts;
    this.hints = hints;
    this.onEnd = onEnd;
    Listing listing = Objects.requireNonNull(rendition.listing());
    edition = rendition.history(parts).editions().current();
    start = listing.start(segment);
    end = listing.end(segment);
  }

  MediaSegment segment() {
    return segment;
  }

  /** The segment as it is listed now, with its newest token. Null if its number means another. */
  @Nullable MediaSegment listed() {
    SegmentHistory history = rendition.history(parts);
    boolean inProcess = hints.caller() == Hints.Caller.IN_PROCESS;
    MediaSegment known = unshared ? null : rendition.find(segment.number(), parts);
    if (known != null) {
      // A Java player is offered no copies to turn to by itself.
      return history.areSame(segment.resource(), known.resource(), inProcess) ? known : null;
    }
    // Live DASH and Smooth Streaming players ask for segments before the manifest lists them.
    boolean early =
        !inProcess && !session.top().kind().isHls() && history.editions().current() == edition;
    return early && !unshared ? segment : null;
  }

  /** Spreads the bytes over time. The player's buffer grows only once the last is out. */
  void pace(double pace, double burst, long until) {
    pacer = new Pacer(session.loop(), outlet, pace, burst, until);
  }

  /** Starts the read, which is urgent if its due time has passed. */
  void start(@Nullable Playback of, long due, SegmentSink to) {
    playback = of;
    sink = to;
    rendition.queue(parts);
    whenChecked(() -> issue(due));
    if (of != null && !unshared) {
      of.begin(this);
    }
  }

  /** Begins again if the segment has a new URL, and gives up if it was waiting for one in vain. */
  void reroute() {
    if (sink != null && !checking && !unshared && !rendition.failover().isRerouting()) {
      whenChecked(this::rerouteNow);
    }
  }

  void fail(LoadException failure) {
    SegmentSink to = finish(false);
    if (to != null) {
      to.onFailure(failure);
    }
  }

  @Override
  public void cancel() {
    finish(false);
  }

  private void whenChecked(Runnable step) {
    checking = true;
    rendition
        .history(parts)
        .whenPlayable(
            segment.number(),
            () -> {
              checking = false;
              if (sink != null) {
                step.run();
              }
            });
  }

  private void rerouteNow() {
    MediaSegment current = listed();
    boolean healthy = started && parked == null;
    boolean aborted = parked != null && parked.code() == LoadException.Code.ABORTED;
    boolean moved = current != null && !rendition.failover().urlOf(current).equals(url);
    // A request to the former server may still have been under way when this read turned from it.
    boolean outdated =
        parked != null
            && formerUrl != null
            && parked.url().startsWith(formerUrl)
            && !parked.url().startsWith(url);
    if (!healthy && routes < MAX_ROUTES && (aborted || moved || outdated)) {
      transfer.cancel();
      parked = null;
      issue(0);
    } else if (parked != null) {
      fail(parked);
    }
  }

  private void fetchUnshared() {
    unshared = true;
    if (playback != null) {
      playback.suspend();
    }
    Transfer whole = new Transfer();
    Consumer<Fetched> send =
        fetched -> {
          whole.onStart(fetched.body().size(), fetched.response().headers());
          whole.onData(fetched.body());
          whole.onComplete();
        };
    transfer =
        session
            .fetcher()
            .fetch(RequestKind.SEGMENT, segment.resource(), hints, Reply.of(send, this::fail));
  }

  private void issue(long due) {
    MediaSegment current = listed();
    if (current == null) {
      fetchUnshared();
      return;
    }
    segment = current;
    EventLoop loop = session.loop();
    long left = due - loop.nanoTime();
    SegmentQueue queue = rendition.queue(parts);
    Segment wanted = queue.describe(segment, 0, left > 0 ? loop.now().plusNanos(left) : null);
    routes++;
    formerUrl = routes == 1 || url.equals(wanted.url()) ? formerUrl : url;
    url = wanted.url();
    wanted = hints.query().isEmpty() ? wanted : wanted.toBuilder().url(hints.addTo(url)).build();
    transfer = queue.track().read(wanted, hints.headers(), new Transfer());
  }

  private @Nullable SegmentSink finish(boolean delivered) {
    SegmentSink to = sink;
    if (to != null) {
      sink = null;
      transfer.cancel();
      if (pacer != null) {
        pacer.cancel();
      }
      onEnd.accept(this);
      if (playback != null) {
        playback.end(this, delivered);
      }
    }
    return to;
  }

  /** One attempt. After an earlier one broke off, it must repeat what the player already has. */
  private final class Transfer implements SegmentSink {
    private final SegmentSink next = pacer != null ? pacer : outlet;
    private SegmentBytes expected = SegmentBytes.concat(handedOver);

    @Override
    public void onStart(long length, Map<String, String> originHeaders) {
      if (!started) {
        started = true;
        size = length;
        next.onStart(length, originHeaders);
      } else if (size >= 0 && length >= 0 && size != length) {
        changed();
      }
    }

    @Override
    public void onData(SegmentBytes data) {
      int known = Math.min(data.size(), expected.size());
      if (known > 0 && !data.slice(0, known).equals(expected.slice(0, known))) {
        changed();
      }
      expected = expected.slice(known, expected.size());
      if (known < data.size() && sink != null) {
        SegmentBytes rest = data.slice(known, data.size());
        handedOver.add(rest);
        next.onData(rest);
      }
    }

    @Override
    public void onComplete() {
      if (expected.size() > 0) {
        changed();
      } else if (sink != null) {
        next.onComplete();
      }
    }

    @Override
    public void onFailure(LoadException failure) {
      SegmentQueue queue = rendition.openQueue(parts);
      MediaSegment current = listed();
      if (queue != null && current != null && url.equals(rendition.failover().urlOf(current))) {
        rendition.failover().onOriginError(queue.describe(current, 0, null), current, failure);
      }
      parked = failure;
      reroute();
    }

    private void changed() {
      fail(
          new LoadException(
              LoadException.Code.VALIDATION,
              segment.url(),
              "the segment changed while it was being read"));
    }
  }

  private final class Outlet implements SegmentSink {
    @Override
    public void onStart(long size, Map<String, String> originHeaders) {
      if (sink != null) {
        sink.onStart(size, originHeaders);
      }
    }

    @Override
    public void onData(SegmentBytes data) {
      if (sink != null) {
        sink.onData(data);
      }
    }

    @Override
    public void onComplete() {
      SegmentSink to = finish(true);
      if (to != null) {
        to.onComplete();
      }
    }

    @Override
    public void onFailure(LoadException failure) {
      fail(failure);
    }
  }
}
