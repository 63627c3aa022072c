package dev.segswarm.transport.internal.wire;

import java.io.ByteArrayOutputStream;

/** Writes the body of a 2.x command: its type, then named fields. */
final class BinaryBody {
  /** Both a set's groups and a group's members are counted in one byte. */
  private static final int MAX_COUNT = 255;

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  BinaryBody(int type) {
    out.write(type);
  }

  BinaryBody integer(char name, long value) {
    out.write(name);
    writeInteger(value);
    return this;
  }

  /** Writes ascending numbers, leaving out the lowest if they need too many groups. */
  BinaryBody set(char name, long[] numbers) {
    if (numbers.length == 0) {
      return this;
    }
    int[] ends = new int[Math.min(MAX_COUNT, numbers.length)];
    int groups = 0;
    int start = numbers.length;
    while (start > 0 && groups < MAX_COUNT) {
      int end = start;
      ends[groups++] = end;
      while (start > 0
          && end - start < MAX_COUNT
          && numbers[start - 1] >> 8 == numbers[end - 1] >> 8) {
        start--;
      }
    }
    out.write(name);
    out.write(BinaryFields.SET << 4);
    out.write(groups);
    while (groups > 0) {
      int end = ends[--groups];
      writeInteger((numbers[start] & ~0xffL) | (end - start));
      while (start < end) {
        out.write((int) numbers[start++]);
      }
    }
    return this;
  }

  byte[] toByteArray() {
    return out.toByteArray();
  }

  private void writeInteger(long value) {
    long magnitude = Math.absExact(value);
    int length = (Long.SIZE - Long.numberOfLeadingZeros(magnitude)) / 8 + 1;
    long bits = value < 0 ? magnitude | 1L << (8 * length - 1) : magnitude;
    out.write(BinaryFields.INTEGER << 4 | length);
    for (int i = length - 1; i >= 0; i--) {
      out.write((int) (bits >>> 8 * i));
    }
  }
}
