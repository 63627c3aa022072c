package dev.segswarm.player.internal;

import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.manifest.internal.model.Refresh.TimeSource;
import dev.segswarm.manifest.internal.model.Resource;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.temporal.TemporalAccessor;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The origin's time of day, by which a dynamic MPD's segments come and go. */
public final class OriginClock {
  private final EventLoop loop;
  private volatile Duration offset = Duration.ZERO;

  OriginClock(EventLoop loop) {
    this.loop = loop;
  }

  /** Any thread may ask. */
  public Instant now() {
    return offset.isZero() ? loop.now() : loop.now().plus(offset);
  }

  /** Takes the time from the first source that gives one. Without any, ours stands. */
  void synchronize(Fetcher fetcher, List<TimeSource> sources, Runnable then) {
    if (sources.isEmpty()) {
      then.run();
      return;
    }
    TimeSource source = sources.get(0);
    Runnable tryNext = () -> synchronize(fetcher, sources.subList(1, sources.size()), then);
    Instant askedAt = loop.now();
    if (source.method() == TimeSource.Method.DIRECT) {
      (set(source.value(), askedAt) ? then : tryNext).run();
      return;
    }
    Reply<Fetched> reply =
        Reply.of(
            fetched -> {
              String time =
                  source.method() == TimeSource.Method.BODY
                      ? new String(fetched.body().toArray(), StandardCharsets.UTF_8)
                      : fetched.response().headers().getOrDefault("date", "");
              (set(time, askedAt) ? then : tryNext).run();
            },
            failure -> tryNext.run());
    fetcher.fetch(RequestKind.OTHER, Resource.of(source.value(), null), Hints.NONE, reply);
  }

  private boolean set(String text, Instant askedAt) {
    Instant theirs = parse(text.strip());
    if (theirs == null) {
      return false;
    }
    // They read their clock while we waited, and may have cut the reading to whole seconds. Of the
    // offsets that this allows, the one nearest to zero trusts our own clock the most.
    Duration least = Duration.between(loop.now(), theirs);
    Duration most = Duration.between(askedAt, theirs).plusSeconds(theirs.getNano() == 0 ? 1 : 0);
    offset = least.isNegative() && !most.isNegative() ? Duration.ZERO : least;
    return true;
  }

  private static @Nullable Instant parse(String text) {
    DateTimeFormatter format =
        text.contains(",") ? DateTimeFormatter.RFC_1123_DATE_TIME : DateTimeFormatter.ISO_DATE_TIME;
    try {
      TemporalAccessor time = format.parseBest(text, OffsetDateTime::from, LocalDateTime::from);
      return time instanceof LocalDateTime local
          ? local.toInstant(ZoneOffset.UTC)
          : Instant.from(time);
    } catch (DateTimeParseException e) {
      return null;
    }
  }
}
