package dev.segswarm.manifest.internal.timeline;

import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.text.Values;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Ticks per second. Conversions stop at the bounds of times, rather than overflow. */
public record Timescale(long perSecond) {
  /** Reads an attribute, which need not be there. */
  public static Timescale read(@Nullable String written, long fallback) throws ManifestException {
    long value = written == null ? fallback : Values.whole(written, 0);
    if (value <= 0 || value > 1L << 32) {
      throw Refusals.malformed(Refusals.quote(String.valueOf(written)) + " is no timescale");
    }
    return new Timescale(value);
  }

  public Duration duration(long ticks) {
    long most = (long) Values.MAX_SECONDS;
    long seconds = Math.max(-most, Math.min(most, Math.floorDiv(ticks, perSecond)));
    return Duration.ofSeconds(seconds, Math.floorMod(ticks, perSecond) * 1_000_000_000 / perSecond);
  }

  /** The last tick at or before a time. */
  public long floor(Duration time) {
    return ticks(time, 0);
  }

  /** The first tick at or after a time. */
  public long ceiling(Duration time) {
    return ticks(time, 999_999_999);
  }

  /** The nearest tick. */
  public long ticks(Duration time) {
    return ticks(time, 500_000_000);
  }

  private long ticks(Duration time, long rounding) {
    long most = Timeline.MAX_TICKS / perSecond - 1;
    long seconds = Math.max(-most, Math.min(most, time.getSeconds()));
    return seconds * perSecond + (time.getNano() * perSecond + rounding) / 1_000_000_000;
  }
}
