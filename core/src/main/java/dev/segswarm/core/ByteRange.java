package dev.segswarm.core;

/**
 * A part of a resource, counted as HTTP does.
 *
 * @param first the first byte
 * @param last the last byte, which is included; {@link Long#MAX_VALUE} for the resource's end
 */
public record ByteRange(long first, long last) {
  /** Refuses a range that is negative or empty. */
  public ByteRange {
    if (first < 0 || last < first) {
      throw new IllegalArgumentException("not a byte range: " + first + "-" + last);
    }
  }

  /** So many bytes from an offset. */
  public static ByteRange ofLength(long first, long length) {
    return new ByteRange(first, first + length - 1);
  }

  /** From an offset to the resource's end. */
  public static ByteRange from(long first) {
    return new ByteRange(first, Long.MAX_VALUE);
  }

  /** The number of bytes, or -1 if the range runs to the resource's end. */
  public long length() {
    return last == Long.MAX_VALUE ? -1 : last - first + 1;
  }

  /** The range as in a {@code Range} header, without the unit: {@code 0-499} or {@code 500-}. */
  @Override
  public String toString() {
    return last == Long.MAX_VALUE ? first + "-" : first + "-" + last;
  }
}
