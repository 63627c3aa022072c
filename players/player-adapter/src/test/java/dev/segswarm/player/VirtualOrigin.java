package dev.segswarm.player;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.Origin;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.core.internal.sim.VirtualLoop;
import dev.segswarm.storage.SegmentBytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** An origin on virtual time, behind one link. A segment is its URL's path, padded with spaces. */
final class VirtualOrigin implements Origin {
  static final String ROOT = "http://origin.test/";

  private static final long LATENCY = 20 * MILLI;
  private static final int CHUNK = 10_000;

  /** A request, whose target is its URL without the root. */
  record Asked(String target, OriginRequest request) {
    String path() {
      return target.replaceFirst("\\?.*", "");
    }
  }

  final List<Asked> log = new ArrayList<>();

  /** By path. While one gives null, the origin holds the request. */
  final Map<String, Function<Asked, @Nullable String>> texts = new HashMap<>();

  /** The status with which a request fails, or 0. */
  ToIntFunction<Asked> faults = asked -> 0;

  ToIntFunction<String> sizes = path -> 1000;
  long bitsPerSecond = 80_000_000;

  /** How long the origin works on a request before it decides on the answer, in nanoseconds. */
  ToLongFunction<Asked> delays = asked -> LATENCY;

  /** What each failure asks for. */
  @Nullable Duration retryAfter;

  private final VirtualLoop loop;
  private long linkFreeAt;

  VirtualOrigin(VirtualLoop loop) {
    this.loop = loop;
  }

  String put(String path, Supplier<String> text) {
    texts.put(path, asked -> text.get());
    return ROOT + path;
  }

  String put(String path, String text) {
    return put(path, () -> text);
  }

  /** The paths of the segments that were asked for, in order. */
  List<String> segments() {
    return log.stream()
        .filter(a -> a.request.kind() == RequestKind.SEGMENT)
        .map(Asked::path)
        .toList();
  }

  /** As {@link #segments}, without samples and other ranges. */
  List<String> wholeSegments() {
    return log.stream()
        .filter(a -> a.request.kind() == RequestKind.SEGMENT && a.request.range() == null)
        .map(Asked::path)
        .toList();
  }

  @Override
  public Cancellable fetch(OriginRequest request, OriginListener listener) {
    Asked asked = new Asked(request.url().substring(ROOT.length()), request);
    log.add(asked);
    Answer answer = new Answer(asked, listener);
    answer.step = loop.schedule(delays.applyAsLong(asked), answer::begin);
    return () -> answer.step.cancel();
  }

  @Override
  public void close() {}

  private final class Answer {
    private final Asked asked;
    private final OriginListener listener;
    private final long askedAt = loop.nanoTime();
    private Cancellable step = Cancellable.NONE;

    Answer(Asked asked, OriginListener listener) {
      this.asked = asked;
      this.listener = listener;
    }

    void begin() {
      String url = asked.request.url();
      int status = faults.applyAsInt(asked);
      String path = asked.path();
      String text =
          texts.containsKey(path)
              ? texts.get(path).apply(asked)
              : path + " ".repeat(sizes.applyAsInt(path) - path.length());
      if (status != 0) {
        var refusal =
            new LoadException(
                LoadException.Code.HTTP_STATUS, url, status, "status " + status, null);
        listener.onFailure(retryAfter == null ? refusal : refusal.withRetryAfter(retryAfter));
      } else if (text != null) {
        SegmentBytes whole = SegmentBytes.wrap(text.getBytes(UTF_8));
        SegmentBytes body = cut(whole, asked.request.range());
        send(body);
        listener.onResponse(new OriginResponse(url, body.size(), whole.size(), false, Map.of()));
      } else if (loop.nanoTime() - askedAt < asked.request.firstByteTimeout().toNanos()) {
        step = loop.schedule(5 * MILLI, this::begin);
      } else {
        listener.onFailure(new LoadException(LoadException.Code.TIMEOUT, url, "silence"));
      }
    }

    private SegmentBytes cut(SegmentBytes whole, @Nullable ByteRange range) {
      if (range == null) {
        return whole;
      }
      long end = range.length() < 0 ? whole.size() : Math.min(whole.size(), range.last() + 1);
      return whole.slice((int) range.first(), (int) end);
    }

    private void send(SegmentBytes rest) {
      int length = Math.min(CHUNK, rest.size());
      linkFreeAt =
          Math.max(linkFreeAt, loop.nanoTime()) + Nanos.toMove(length, bitsPerSecond / 8.0);
      Runnable arrive =
          () -> {
            if (length < rest.size()) {
              send(rest.slice(length, rest.size()));
            } else {
              step = loop.schedule(0, listener::onComplete);
            }
            if (length > 0) {
              listener.onData(rest.slice(0, length));
            }
          };
      step = loop.schedule(linkFreeAt - loop.nanoTime(), arrive);
    }
  }
}
