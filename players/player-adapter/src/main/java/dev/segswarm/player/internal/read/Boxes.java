package dev.segswarm.player.internal.read;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.segswarm.storage.SegmentBytes;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Writes and splits the boxes of MP4 (ISO/IEC 14496-12). Any thread may use this. */
final class Boxes {
  /** A box's size and type. */
  static final int HEADER = 8;

  private Boxes() {}

  static byte[] box(String type, byte[]... fields) {
    byte[] content = join(fields);
    return join(ints(HEADER + content.length), text(type), content);
  }

  static byte[] join(byte[]... fields) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    Arrays.stream(fields).forEach(all::writeBytes);
    return all.toByteArray();
  }

  static byte[] ints(int... values) {
    ByteBuffer bytes = ByteBuffer.allocate(values.length * Integer.BYTES);
    bytes.asIntBuffer().put(values);
    return bytes.array();
  }

  static byte[] shorts(int... values) {
    ByteBuffer bytes = ByteBuffer.allocate(values.length * Short.BYTES);
    Arrays.stream(values).forEach(value -> bytes.putShort((short) value));
    return bytes.array();
  }

  static byte[] bytes(int... values) {
    ByteBuffer bytes = ByteBuffer.allocate(values.length);
    Arrays.stream(values).forEach(value -> bytes.put((byte) value));
    return bytes.array();
  }

  static byte[] text(String ascii) {
    return ascii.getBytes(US_ASCII);
  }

  static boolean startsWith(SegmentBytes boxes, String type) {
    return boxes.size() >= HEADER
        && Arrays.equals(boxes.slice(Integer.BYTES, HEADER).toArray(), text(type));
  }

  /**
   * The boxes that lie side by side, each with its header.
   *
   * @throws IllegalArgumentException if their sizes do not add up
   */
  static List<SegmentBytes> split(SegmentBytes boxes) {
    List<SegmentBytes> each = new ArrayList<>();
    for (int at = 0; at < boxes.size(); ) {
      int left = boxes.size() - at;
      ByteBuffer header = ByteBuffer.wrap(boxes.slice(at, at + Math.min(left, 16)).toArray());
      long size = left < HEADER ? -1 : Integer.toUnsignedLong(header.getInt(0));
      // 0 runs to the end, and 1 is followed by a size of 64 bits.
      size = size == 0 ? left : size == 1 && left >= 16 ? header.getLong(HEADER) : size;
      if (size < HEADER || size > left) {
        throw new IllegalArgumentException("a box at byte " + at + " has an impossible size");
      }
      each.add(boxes.slice(at, at + (int) size));
      at += (int) size;
    }
    return each;
  }

  /** The boxes inside one that holds nothing else. */
  static List<SegmentBytes> children(SegmentBytes box) {
    return split(box.slice(HEADER, box.size()));
  }
}
