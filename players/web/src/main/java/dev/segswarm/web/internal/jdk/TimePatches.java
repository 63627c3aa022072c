package dev.segswarm.web.internal.jdk;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.Temporal;
import org.teavm.jso.JSBody;

/** Durations and instants, without {@code BigDecimal}, formatters and time zones. */
public final class TimePatches {
  private static final long SECOND = 1_000_000_000;

  private TimePatches() {}

  @Patch
  public static long toSeconds(Duration duration) {
    return duration.getSeconds();
  }

  @Patch
  public static int toNanosPart(Duration duration) {
    return duration.getNano();
  }

  @Patch
  public static Duration multipliedBy(Duration duration, long factor) {
    long nanos = duration.getNano();
    return Duration.ofSeconds(Math.multiplyExact(duration.getSeconds(), factor))
        .plusSeconds(Math.multiplyExact(nanos, factor / SECOND))
        .plusNanos(nanos * (factor % SECOND));
  }

  /** Exact unless a duration of over 292 years is divided by more than nine billion. */
  @Patch
  public static Duration dividedBy(Duration duration, long divisor) {
    if (duration.isNegative() || divisor < 0) {
      Duration size = duration.abs().dividedBy(Math.abs(divisor));
      return duration.isNegative() == divisor < 0 ? size : size.negated();
    }
    if (divisor == 0) {
      throw new ArithmeticException("Cannot divide by zero");
    }
    long seconds = duration.getSeconds();
    long rest = Math.multiplyExact(seconds % divisor, SECOND) + duration.getNano();
    return Duration.ofSeconds(seconds / divisor, rest / divisor);
  }

  @Patch
  public static long dividedBy(Duration duration, Duration divisor) {
    return duration.toNanos() / divisor.toNanos();
  }

  @Patch(staticIn = "java.time.Duration")
  public static Duration between(Temporal start, Temporal end) {
    Instant from = (Instant) start;
    Instant to = (Instant) end;
    return Duration.ofSeconds(
        to.getEpochSecond() - from.getEpochSecond(), (long) to.getNano() - from.getNano());
  }

  @Patch
  public static Instant plus(Instant instant, java.time.temporal.TemporalAmount amount) {
    Duration duration = (Duration) amount;
    return instant.plusSeconds(duration.getSeconds()).plusNanos(duration.getNano());
  }

  @Patch
  public static Instant minus(Instant instant, java.time.temporal.TemporalAmount amount) {
    return instant.plus(((Duration) amount).negated());
  }

  @Patch
  public static String toString(Instant instant) {
    String fraction = String.valueOf(SECOND + instant.getNano()).substring(1);
    while (fraction.endsWith("000")) {
      fraction = fraction.substring(0, fraction.length() - 3);
    }
    String whole = isoSeconds((double) instant.getEpochSecond());
    return whole + (fraction.isEmpty() ? "Z" : "." + fraction + "Z");
  }

  @Patch(staticIn = "java.time.Instant")
  public static Instant now() {
    return Instant.ofEpochMilli(System.currentTimeMillis());
  }

  @JSBody(
      params = "seconds",
      script = "return (new Date(seconds * 1000).toJSON() || '').slice(0, -5)")
  private static native String isoSeconds(double seconds);
}
