package dev.segswarm.core.internal.http;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Which bytes of a resource a response holds, by its head.
 *
 * @param first the offset of the body's first byte
 * @param end the offset after its last byte, or -1 if that is not known
 * @param total the resource's length, or -1 if that is not known
 * @param partial whether the head names a range
 */
record Span(long first, long end, long total, boolean partial) {
  private static final Pattern CONTENT_RANGE =
      Pattern.compile("(?i)(?:bytes[ =]*)?(?:(\\d{1,18})-(\\d{1,18})|\\*) */ *(?:(\\d{1,18})|\\*)");
  private static final Set<String> ENCODINGS =
      Set.of("gzip", "x-gzip", "deflate", "br", "zstd", "compress");

  /** RFC 8673 has a very large last byte stand for the end of what is still being written. */
  private static final long NO_END_YET = 1L << 40;

  /** Whether the head names a range, and where it ends. */
  boolean isClosedPart() {
    return partial && end >= 0;
  }

  /** Null if the head contradicts itself, or names a range of compressed bytes. */
  static @Nullable Span of(Answer response) {
    boolean encoded = !encoding(response).isEmpty();
    long length = encoded ? -1 : response.length();
    Matcher range = contentRange(response);
    if (!range.matches() || range.group(1) == null) {
      return response.status() == 206 ? null : new Span(0, length, length, false);
    }
    long first = Long.parseLong(range.group(1));
    long end = Long.parseLong(range.group(2)) + 1;
    long total = range.group(3) == null ? -1 : Long.parseLong(range.group(3));
    if (first == 0 && end == total && encoded) {
      return new Span(0, -1, -1, false);
    }
    if (total < 0 && length < 0 && end >= NO_END_YET && !encoded) {
      return new Span(first, -1, -1, true);
    }
    // Some servers repeat the end that was asked for, though the resource is shorter.
    end = total >= 0 ? Math.min(end, total) : end;
    boolean sound = !encoded && first < end && (length < 0 || length == end - first);
    return sound ? new Span(first, end, total, true) : null;
  }

  /** The resource's length as a 416 states it, or -1. */
  static long statedTotal(Answer response) {
    Matcher range = contentRange(response);
    return range.matches() && range.group(3) != null ? Long.parseLong(range.group(3)) : -1;
  }

  /** The compression, or "". Like browsers, this overlooks values such as "utf-8" or "none". */
  static String encoding(Answer response) {
    for (String value : response.all("content-encoding")) {
      for (String name : value.toLowerCase(Locale.ROOT).split(",", -1)) {
        if (ENCODINGS.contains(name.strip())) {
          return name.strip();
        }
      }
    }
    return "";
  }

  private static Matcher contentRange(Answer response) {
    return CONTENT_RANGE.matcher(response.first("content-range"));
  }
}
