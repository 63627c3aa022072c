package dev.segswarm.player.internal.identity;

import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.transport.internal.wire.SegmentNames;
import java.util.function.LongFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The Shaka plug-in of dialect 0.6 names a DASH segment by its start, such as {@code 12.012}. */
public final class StartTimeNames implements SegmentNames {
  private static final Pattern NAME = Pattern.compile("\\d{1,12}\\.\\d{3}");
  private static final long SLOT_MILLIS = 500;

  private final LongFunction<@Nullable MediaSegment> segments;

  /** Takes a rendition's segments by their numbers. It is as safe for threads as they are. */
  public StartTimeNames(LongFunction<@Nullable MediaSegment> segments) {
    this.segments = segments;
  }

  /** A segment that is no longer listed gets a name that no peer has. */
  @Override
  public String nameOf(long number) {
    MediaSegment segment = segments.apply(number);
    if (segment == null) {
      return DECIMAL.nameOf(number);
    }
    double seconds = segment.start().getSeconds() + segment.start().getNano() / 1e9;
    long millis = roundedMillis(Math.abs(seconds));
    String decimals = String.valueOf(1000 + millis % 1000).substring(1);
    return (seconds < 0 ? "-" : "") + millis / 1000 + "." + decimals;
  }

  /** Rounds the binary value, as JavaScript's toFixed does. Its halves multiply without error. */
  private static long roundedMillis(double seconds) {
    double high = (float) seconds;
    double below = Math.floor(seconds * 1000);
    double pastHalf = (high * 1000 - (below + 0.5)) + (seconds - high) * 1000;
    return (long) below + (pastHalf >= 0 ? 1 : 0);
  }

  @Override
  public @Nullable Long numberOf(String name) {
    if (!NAME.matcher(name).matches()) {
      return null;
    }
    long slot = Long.parseLong(name.replace(".", "")) / SLOT_MILLIS;
    if (nameOf(slot).equals(name)) {
      return slot;
    }
    // Rounding may have carried the start into the next half second.
    return nameOf(slot - 1).equals(name) ? slot - 1 : null;
  }
}
