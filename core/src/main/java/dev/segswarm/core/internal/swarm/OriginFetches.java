package dev.segswarm.core.internal.swarm;

import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.RetryPolicy;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.core.internal.Retries;
import dev.segswarm.transport.internal.wire.Pieces;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/** A swarm's requests to the origin: how many run, what they ask for, and when they are retried. */
final class OriginFetches {
  static final int RANGE_NOT_SATISFIABLE = 416;

  /** Before any measurement, the origin is taken to be this many times as fast as the stream. */
  private static final int ASSUMED_SPEED = 4;

  /** An attempt that brought this much was no waste, and does not use up the retries. */
  private static final int WORTHWHILE_BYTES = 16_384;

  private final Swarm swarm;
  private final OriginSpeed speed;
  private final List<OriginTransfer> running = new ArrayList<>();

  OriginFetches(Swarm swarm) {
    this.swarm = swarm;
    this.speed = swarm.node.originSpeed;
  }

  List<OriginTransfer> running() {
    return running;
  }

  boolean hasSlot() {
    return running.size() < swarm.settings().simultaneousHttpDownloads();
  }

  boolean isAllowed(Download download, long now) {
    return now >= download.originPausedUntil
        && !swarm.node.settings().p2pOnly()
        && !download.validating
        && (download.awaited || download.priority <= download.settings().httpDownloadMaxPriority());
  }

  /** The measured rate, or a guess, in bytes per second. */
  double rate() {
    return speed.rate() > 0 ? speed.rate() : ASSUMED_SPEED * swarm.streamRate();
  }

  /** How long the origin would take for some pieces, in as many requests as they need. */
  long timeFor(Download download, long pieces) {
    int size = download.bytes.size();
    if (size < 0 || speed.ignoresRanges()) {
      return speed.latency() + Nanos.toMove(swarm.expectedSize(download), rate());
    }
    int slots = swarm.settings().simultaneousHttpDownloads();
    int rounds = Math.max(1, (Pieces.runs(pieces) + slots - 1) / slots);
    return rounds * speed.latency() + Nanos.toMove(Pieces.bytes(size, pieces), rate());
  }

  /**
   * Asks for the first run of pieces that nobody is working on, if there is one and a free slot.
   */
  boolean start(Download download) {
    long open = download.openPieces();
    if (open == 0 || !hasSlot()) {
      return false;
    }
    Assembly bytes = download.bytes;
    int from = 0;
    int to = OriginTransfer.END;
    if (!download.track.usesRanges() && !swarm.downloads.haveDeadlines()) {
      swarm.pulls.cancel(download);
      swarm.delivery.discard(download, part -> part.source != null && !download.awaited);
    } else if (bytes.size() < 0) {
      from = bytes.received();
    } else if (speed.ignoresRanges()) {
      swarm.pulls.cancel(download);
    } else {
      long run = Pieces.firstRun(open);
      int end = Pieces.start(bytes.size(), Long.SIZE - Long.numberOfLeadingZeros(run));
      from = bytes.filledTo(Long.numberOfTrailingZeros(run));
      to = end == bytes.size() ? OriginTransfer.END : end;
    }
    OriginTransfer transfer = new OriginTransfer(swarm, download, from, to);
    running.add(transfer);
    download.transfers.add(transfer);
    download.started(swarm.loop.nanoTime());
    download.failed = false;
    download.wants.forEach(want -> want.failed = false);
    swarm.adverts.onUnderWay(download);
    transfer.start();
    return true;
  }

  /** Ends the transfers of a download. Their bytes are kept. */
  void cancel(Download download) {
    while (!download.transfers.isEmpty()) {
      download.transfers.get(0).cancel();
    }
  }

  /** Ends the transfer of the segment that is needed last, if that is later than the given one. */
  boolean preempt(Download inFavourOf) {
    List<Download> order = swarm.downloads.all();
    for (int i = order.size() - 1; i >= 0 && order.get(i) != inFavourOf; i--) {
      if (!order.get(i).transfers.isEmpty()) {
        order.get(i).transfers.get(0).cancel();
        return true;
      }
    }
    return false;
  }

  /** Requests a segment's bytes, from the URL that the application's hook gives if it has one. */
  Cancellable send(
      Download download, int from, int to, OriginListener listener, Consumer<String> onUrl) {
    Function<String, Cancellable> fetch =
        url -> {
          onUrl.accept(url);
          return swarm.node.origin().fetch(request(download, url, from, to), listener);
        };
    Segment segment = download.segment;
    return download
        .settings()
        .segmentUrlBuilder()
        .<Cancellable>map(hook -> new HookedRequest(swarm.node, segment, hook, fetch, listener))
        .orElseGet(() -> fetch.apply(segment.url()));
  }

  /** The size of a segment, as a response to a request for part of it shows it; or -1. */
  static long sizeOf(Segment segment, OriginResponse response) {
    long total = response.resourceLength();
    ByteRange range = segment.range().orElse(ByteRange.from(0));
    if (total < 0) {
      return range.length();
    }
    return Math.max(0, Math.min(total - 1, range.last()) - range.first() + 1);
  }

  void onEnded(OriginTransfer transfer) {
    running.remove(transfer);
    transfer.download.transfers.remove(transfer);
    swarm.wake();
  }

  void onFailure(Download download, LoadException failure, boolean partial, int receivedBefore) {
    long now = swarm.loop.nanoTime();
    if (partial && failure.status().orElse(0) == RANGE_NOT_SATISFIABLE) {
      // The size that we went by is wrong, whoever gave it.
      swarm.pulls.cancel(download);
      cancel(download);
      swarm.delivery.discard(download, part -> true);
      download.bytes.resize(-1);
      download.sizeIsCertain = false;
      download.originOnly = true;
      return;
    }
    boolean gained = download.bytes.received() - receivedBefore >= WORTHWHILE_BYTES;
    download.failures = gained && download.failures > 0 ? download.failures : download.failures + 1;
    RetryPolicy policy = download.settings().retryPolicy();
    Optional<Duration> pause = Retries.pauseAfter(policy, download.failures, failure);
    if (pause.isEmpty() && download.isComingFromPeers()) {
      // Peers may yet finish it, so a fault that could pass is not final.
      pause = Retries.pauseAfter(policy, 1, failure);
    }
    if (pause.isPresent()) {
      download.originPausedUntil = now + pause.get().toNanos();
      swarm.delivery.setback(download, failure, null);
    } else {
      swarm.delivery.fail(download, failure);
    }
  }

  private OriginRequest request(Download download, String url, int from, int to) {
    ByteRange range = download.segment.range().orElse(null);
    if (from > 0 || to != OriginTransfer.END) {
      ByteRange whole = range == null ? ByteRange.from(0) : range;
      long last = to == OriginTransfer.END ? whole.last() : whole.first() + to - 1;
      range = new ByteRange(Math.min(whole.first() + from, last), last);
    }
    RetryPolicy policy = download.settings().retryPolicy();
    int attempt = Math.min(download.failures + 1, policy.attempts());
    return new OriginRequest(
        RequestKind.SEGMENT,
        url,
        range,
        download.headers,
        download.segment.masterManifestUri().orElse(null),
        policy.firstByteTimeout().multipliedBy(attempt),
        policy.idleTimeout().multipliedBy(attempt),
        Math.max(1, swarm.node.settings().maxSegmentBytes() - from));
  }
}
