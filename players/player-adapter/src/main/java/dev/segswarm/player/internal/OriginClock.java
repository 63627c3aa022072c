package dev.segswarm.player.internal;

import static dev.segswarm.core.internal.Nanos.MILLI;

import dev.segswarm.common.internal.Dates;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.manifest.internal.model.Refresh.TimeSource;
import dev.segswarm.manifest.internal.model.Resource;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The origin's time of day, by which a dynamic MPD's segments come and go. It is taken from the
 * MPD's time sources, or without any from the {@code Date} of the responses that bring the MPD.
 */
public final class OriginClock {
  /** After this, the next source is asked too. */
  private static final long SOURCE_PATIENCE = 500 * MILLI;

  /** After this, players go on with our own clock, which a late answer still corrects. */
  private static final long PATIENCE = 1500 * MILLI;

  /**
   * {@code Date} and {@code Age} are in whole seconds, and servers renew the date once a second.
   */
  private static final Duration HEADER_ERROR = Duration.ofSeconds(3);

  /** Our clock has been set if it has moved by this much more, or less, than time has passed. */
  private static final Duration STEP = Duration.ofSeconds(2);

  private final EventLoop loop;
  private final List<Runnable> waiting = new ArrayList<>(0);
  private boolean asked;
  private boolean answered;
  private boolean settled;
  private volatile Duration offset = Duration.ZERO;

  /** When a time source last answered: what our clock then said of the loop's start. */
  private @Nullable Instant startWhenSet;

  OriginClock(EventLoop loop) {
    this.loop = loop;
  }

  /** Any thread may ask. */
  public Instant now() {
    return offset.isZero() ? loop.now() : loop.now().plus(offset);
  }

  /** Whether the time has been learned, or is no longer waited for. */
  boolean isSettled() {
    return settled;
  }

  /** The time as an HTTP {@code Date} header gives it. */
  String httpDate() {
    return Dates.toHttp(now());
  }

  /** Whether our own clock has been set since a time source answered, which voids that answer. */
  private boolean hasStepped() {
    return startWhenSet != null
        && Duration.between(startWhenSet, start()).abs().compareTo(STEP) > 0;
  }

  /**
   * Corrects the time by a response's headers, unless a time source has set it.
   *
   * @param nanos how long ago the request was sent
   */
  void observe(Map<String, String> headers, long nanos) {
    Instant date = parse(headers.getOrDefault("date", "").strip());
    if (date == null || (startWhenSet != null && !hasStepped())) {
      return;
    }
    // Some caches keep the date of the copy that they hold, and some renew it. So the time is
    // between the date, and the date plus the age. The earliest never asks for a segment too soon.
    String age = headers.getOrDefault("age", "").strip();
    Duration least = Duration.between(loop.now(), date);
    Duration most =
        least
            .plusSeconds(age.matches("\\d{1,9}") ? Long.parseLong(age) : 0)
            .plusNanos(nanos)
            .plus(HEADER_ERROR);
    if (least.compareTo(HEADER_ERROR) <= 0 && !most.isNegative()) {
      offset = Duration.ZERO;
    } else if (offset.compareTo(least) < 0 || offset.compareTo(most) > 0) {
      offset = least;
    }
  }

  private Instant start() {
    return loop.now().minusNanos(loop.nanoTime());
  }

  /** Takes the time from the first source that gives one: once, and again if our clock is set. */
  void synchronize(Fetcher fetcher, List<TimeSource> sources, Runnable then) {
    if (settled) {
      if (hasStepped()) {
        startWhenSet = null;
        answered = false;
        offset = Duration.ZERO;
        ask(fetcher, sources.iterator());
      }
      then.run();
      return;
    }
    waiting.add(then);
    if (!asked) {
      asked = true;
      if (!sources.isEmpty()) {
        loop.schedule(PATIENCE, this::settle);
      }
      ask(fetcher, sources.iterator());
    }
  }

  private void ask(Fetcher fetcher, Iterator<TimeSource> sources) {
    if (answered || !sources.hasNext()) {
      settle();
      return;
    }
    TimeSource source = sources.next();
    Instant askedAt = loop.now();
    if (source.method() == TimeSource.Method.DIRECT) {
      answered = set(source.value(), askedAt);
      ask(fetcher, sources);
      return;
    }
    Cancellable next =
        sources.hasNext()
            ? loop.schedule(SOURCE_PATIENCE, () -> ask(fetcher, sources))
            : Cancellable.NONE;
    Consumer<String> onTime =
        time -> {
          next.cancel();
          answered = answered || set(time, askedAt);
          ask(fetcher, sources);
        };
    Reply<Fetched> reply =
        Reply.of(fetched -> onTime.accept(timeIn(fetched, source)), failure -> onTime.accept(""));
    fetcher.fetch(RequestKind.OTHER, Resource.of(source.value(), null), Hints.NONE, reply);
  }

  private static @Nullable Instant parse(String text) {
    return text.contains(",") ? Dates.http(text) : Dates.iso(text);
  }

  private void settle() {
    settled = true;
    List<Runnable> tasks = List.copyOf(waiting);
    waiting.clear();
    tasks.forEach(Runnable::run);
  }

  private static String timeIn(Fetched fetched, TimeSource source) {
    return source.method() == TimeSource.Method.BODY
        ? new String(fetched.body().toArray(), StandardCharsets.UTF_8)
        : fetched.response().headers().getOrDefault("date", "");
  }

  private boolean set(String text, Instant askedAt) {
    Instant theirs = parse(text);
    if (theirs == null) {
      return false;
    }
    // They read their clock while we waited, and may have cut the reading to whole seconds. Of the
    // offsets that this allows, the one nearest to zero trusts our own clock the most.
    Duration least = Duration.between(loop.now(), theirs);
    Duration most = Duration.between(askedAt, theirs).plusSeconds(theirs.getNano() == 0 ? 1 : 0);
    offset = least.isNegative() && !most.isNegative() ? Duration.ZERO : least;
    startWhenSet = start();
    return true;
  }
}
