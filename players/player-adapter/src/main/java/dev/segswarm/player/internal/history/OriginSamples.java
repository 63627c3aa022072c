package dev.segswarm.player.internal.history;

import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.RetryPolicy;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.core.internal.WholeFetch;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.SegmentKey;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a URL still gives the bytes that we have, from their length and a small range.
 * Unlike a validator, that works across servers, and for bytes that came from peers.
 */
public final class OriginSamples {
  private static final int SAMPLE_BYTES = 512;

  /** With no bytes to choose a sample from, it must reach past the headers that all files share. */
  private static final int BLIND_SAMPLE_BYTES = 4096;

  /** Samples lie within this, which bounds their cost at an origin that ignores ranges. */
  private static final int REACH = 32_768;

  private static final int CANDIDATES = 8;

  /** Players are waiting, and some give up after five seconds. */
  private static final long PATIENCE = 4 * Nanos.SECOND;

  /** What the samples say. */
  public enum Verdict {
    SAME,
    DIFFERENT,
    /** The old URL is refused and the new one is not, as when a token has expired. */
    EXPIRED,
    UNKNOWN
  }

  /** Some bytes of a segment, and its length or -1; or the failure to get them. */
  private record Sample(SegmentBytes bytes, long length, @Nullable LoadException failure) {
    int status() {
      return failure == null ? 0 : failure.status().orElse(-1);
    }
  }

  private final Engine engine;
  private final String namedBy;
  private final Function<MediaSegment, String> urls;

  /** The function chooses among a segment's servers. */
  public OriginSamples(Engine engine, String namedBy, Function<MediaSegment, String> urls) {
    this.engine = engine;
    this.namedBy = namedBy;
    this.urls = urls;
  }

  /** What the store has of a rendition, in order. A store that cannot be listed counts as empty. */
  public void stored(String key, Consumer<List<SegmentKey>> then) {
    ask(
        () -> engine.storage().list(key),
        List.<SegmentKey>of(),
        keys ->
            then.accept(
                keys.stream().sorted(Comparator.comparingLong(SegmentKey::number)).toList()));
  }

  /** Compares some stored segments, spread from the last to the first, with what a list names. */
  public void compare(
      List<SegmentKey> stored,
      int most,
      LongFunction<@Nullable MediaSegment> listed,
      Consumer<Verdict> then) {
    int count = Math.min(most, stored.size());
    Poll poll = new Poll(count, then);
    for (int i = 0; i < count; i++) {
      SegmentKey key =
          stored.get((stored.size() - 1) - (stored.size() - 1) * i / Math.max(1, count - 1));
      MediaSegment segment = listed.apply(key.number());
      ask(
          () -> engine.storage().get(key),
          Optional.<SegmentBytes>empty(),
          found -> {
            if (segment == null || found.isEmpty() || found.get().size() == 0) {
              poll.add(Verdict.UNKNOWN);
            } else {
              compare(found.get(), segment, poll);
            }
          });
    }
  }

  /** Compares what two URLs give. */
  void compare(MediaSegment before, MediaSegment after, Consumer<Verdict> then) {
    Poll poll = new Poll(1, then);
    Consumer<Sample> withOld =
        old -> {
          boolean refused = old.status() == 401 || old.status() == 403 || old.status() == 410;
          if (old.failure != null && !refused) {
            poll.add(Verdict.UNKNOWN);
            return;
          }
          fetch(
              after,
              0,
              BLIND_SAMPLE_BYTES,
              poll,
              now -> poll.add(refused && now.failure == null ? Verdict.EXPIRED : judge(old, now)));
        };
    fetch(before, 0, BLIND_SAMPLE_BYTES, poll, withOld);
  }

  private void compare(SegmentBytes held, MediaSegment listed, Poll poll) {
    int offset = mostVaried(held);
    SegmentBytes bytes = held.slice(offset, Math.min(held.size(), offset + SAMPLE_BYTES));
    Sample ours = new Sample(bytes, held.size(), null);
    fetch(listed, offset, bytes.size(), poll, theirs -> poll.add(judge(ours, theirs)));
  }

  private static Verdict judge(Sample ours, Sample theirs) {
    if (ours.failure != null || theirs.failure != null) {
      boolean gone = theirs.status() == 404 || theirs.status() == 416;
      return gone ? Verdict.DIFFERENT : Verdict.UNKNOWN;
    }
    boolean sized = ours.length < 0 || theirs.length < 0 || ours.length == theirs.length;
    return sized && ours.bytes.equals(theirs.bytes) ? Verdict.SAME : Verdict.DIFFERENT;
  }

  /** Where a sample has the most distinct bytes. Padding and headers are alike in all streams. */
  private static int mostVaried(SegmentBytes held) {
    int room = Math.max(0, Math.min(held.size(), REACH) - SAMPLE_BYTES);
    int best = 0;
    int most = 0;
    for (int i = 0; i <= CANDIDATES; i++) {
      int offset = room * i / CANDIDATES;
      BitSet values = new BitSet();
      for (byte value :
          held.slice(offset, Math.min(held.size(), offset + SAMPLE_BYTES)).toArray()) {
        values.set(value & 0xff);
      }
      best = values.cardinality() > most ? offset : best;
      most = Math.max(most, values.cardinality());
    }
    return best;
  }

  private void fetch(
      MediaSegment segment, int offset, int length, Poll poll, Consumer<Sample> then) {
    if (poll.over) {
      return;
    }
    Span span = segment.range();
    long base = span == null ? 0 : span.offset();
    long size = span == null ? -1 : span.length();
    RetryPolicy once = engine.settings().retryPolicy().withAttempts(1);
    ByteRange range =
        ByteRange.ofLength(base + offset, size > offset ? Math.min(length, size - offset) : length);
    OriginRequest request =
        WholeFetch.request(
            RequestKind.SEGMENT,
            urls.apply(segment),
            range,
            Map.of(),
            namedBy,
            once,
            engine.settings().maxSegmentBytes());
    WholeFetch.Callback callback =
        new WholeFetch.Callback() {
          @Override
          public void onBody(OriginResponse response, SegmentBytes body) {
            long rest = response.resourceLength() < 0 ? -1 : response.resourceLength() - base;
            then.accept(
                new Sample(body, size < 0 || (rest >= 0 && rest < size) ? rest : size, null));
          }

          @Override
          public void onFailure(LoadException failure) {
            then.accept(new Sample(SegmentBytes.empty(), -1, failure));
          }
        };
    poll.work.add(WholeFetch.start(engine.loop(), engine.origin(), request, once, callback));
  }

  /** Calls the store. A result that is ready comes before this returns. */
  private <T> void ask(Supplier<CompletionStage<T>> call, T fallback, Consumer<T> then) {
    CompletableFuture<T> future;
    try {
      future = call.get().toCompletableFuture();
    } catch (RuntimeException failure) {
      future = CompletableFuture.completedFuture(fallback);
    }
    if (future.isDone() && !future.isCompletedExceptionally()) {
      then.accept(future.join());
    } else {
      future.whenComplete(
          (result, failure) ->
              engine.loop().execute(() -> then.accept(failure == null ? result : fallback)));
    }
  }

  /** Gathers the verdicts of some samples. One that differs decides. */
  private final class Poll {
    final List<Cancellable> work = new ArrayList<>();
    boolean over;
    private final Consumer<Verdict> then;
    private Verdict verdict = Verdict.UNKNOWN;
    private int awaited;

    Poll(int count, Consumer<Verdict> then) {
      this.then = then;
      awaited = count;
      if (count == 0 || engine.settings().p2pOnly()) {
        end();
      } else {
        work.add(engine.loop().schedule(PATIENCE, this::end));
      }
    }

    void add(Verdict one) {
      verdict = one == Verdict.UNKNOWN ? verdict : one;
      if (--awaited == 0 || one == Verdict.DIFFERENT) {
        end();
      }
    }

    private void end() {
      if (!over) {
        over = true;
        work.forEach(Cancellable::cancel);
        then.accept(verdict);
      }
    }
  }
}
