package dev.segswarm.player.internal;

import dev.segswarm.manifest.internal.model.Span;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A {@code Range} header. Immutable.
 *
 * @param first negative to count from the end
 * @param last included; {@link Long#MAX_VALUE} for the end
 */
record WantedRange(long first, long last) {
  static final WantedRange ALL = new WantedRange(0, Long.MAX_VALUE);

  private static final Pattern ONE = Pattern.compile("(?i)bytes= *(\\d{0,18})-(\\d{0,18}) *");

  /** Null for none, and for what HTTP lets a server ignore: several ranges, or a malformed one. */
  static @Nullable WantedRange parse(@Nullable String header) {
    Matcher range = header == null ? null : ONE.matcher(header);
    if (range == null || !range.matches()) {
      return null;
    }
    long last = range.group(2).isEmpty() ? Long.MAX_VALUE : Long.parseLong(range.group(2));
    if (range.group(1).isEmpty()) {
      return last == 0 || last == Long.MAX_VALUE ? null : new WantedRange(-last, Long.MAX_VALUE);
    }
    long first = Long.parseLong(range.group(1));
    return first > last ? null : new WantedRange(first, last);
  }

  boolean isOpen() {
    return last == Long.MAX_VALUE;
  }

  long firstOf(long total) {
    return first < 0 ? Math.max(0, total + first) : first;
  }

  boolean liesIn(Span span) {
    return span.contains(first) && (span.length() < 0 || (!isOpen() && span.contains(last)));
  }

  /** Null for a range that counts from the end, which takes the whole resource to find. */
  @Nullable Span span() {
    return first < 0 ? null : new Span(first, isOpen() ? -1 : last - first + 1);
  }
}
