package dev.segswarm.player.internal.read;

import static dev.segswarm.player.internal.read.Boxes.HEADER;
import static dev.segswarm.player.internal.read.Boxes.box;
import static dev.segswarm.player.internal.read.Boxes.ints;
import static dev.segswarm.player.internal.read.Boxes.startsWith;

import dev.segswarm.storage.SegmentBytes;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Turns a fragment of Smooth Streaming into one of plain MP4. It has its time only in its URL, and
 * a track id that the manifest does not give. Any thread may use this.
 */
final class SmoothFragment {
  /** Where a full box has the last byte of its flags, and where its fields begin. */
  private static final int FLAGS = HEADER + 3;

  private static final int FIELDS = HEADER + 4;

  /** In {@code tfhd}, that it has a base offset; in {@code trun}, that it has a data offset. */
  private static final int HAS_OFFSET = 1;

  private SmoothFragment() {}

  /**
   * The fragment for the track that {@link SmoothInit} describes. Its samples are not copied.
   *
   * @throws IllegalArgumentException with the reason, if the bytes are no fragment
   */
  static SegmentBytes withTime(SegmentBytes fragment, long ticks) {
    List<SegmentBytes> boxes = new ArrayList<>(Boxes.split(fragment));
    for (int i = 0; i + 1 < boxes.size(); i++) {
      if (startsWith(boxes.get(i), "moof")) {
        try {
          // The first pass finds the new size, on which the offsets in the second depend.
          SegmentBytes moof = boxes.get(i);
          int size = rewrite(moof, ticks, 0).length;
          boxes.set(i, SegmentBytes.wrap(rewrite(moof, ticks, size)));
          return SegmentBytes.concat(boxes);
        } catch (IndexOutOfBoundsException e) {
          throw new IllegalArgumentException("a box in its moof is cut short", e);
        }
      }
    }
    throw new IllegalArgumentException("it has no moof box with samples after it");
  }

  private static byte[] rewrite(SegmentBytes moof, long ticks, int newSize) {
    return box(
        "moof",
        Boxes.children(moof).stream()
            .map(
                child ->
                    startsWith(child, "traf")
                        ? rewriteTrack(child, ticks, moof.size(), newSize)
                        : child.toArray())
            .toArray(byte[][]::new));
  }

  private static byte[] rewriteTrack(SegmentBytes traf, long ticks, int oldSize, int newSize) {
    List<byte[]> children = new ArrayList<>();
    boolean firstRun = true;
    for (SegmentBytes child : Boxes.children(traf)) {
      byte[] bytes = child.toArray();
      if (startsWith(child, "tfhd")) {
        children.add(header(bytes));
        children.add(box("tfdt", ints(1 << 24, (int) (ticks >>> Integer.SIZE), (int) ticks)));
      } else if (startsWith(child, "trun")) {
        children.add(run(bytes, firstRun, oldSize, newSize));
        firstRun = false;
      } else if (!startsWith(child, "tfdt")) {
        children.add(bytes);
      }
    }
    return box("traf", children.toArray(byte[][]::new));
  }

  /** A base offset counts from the start of the server's file, which a decoder never sees. */
  private static byte[] header(byte[] tfhd) {
    ByteBuffer old = ByteBuffer.wrap(tfhd);
    int rest = FIELDS + Integer.BYTES + ((tfhd[FLAGS] & HAS_OFFSET) == 0 ? 0 : Long.BYTES);
    int countsFromMoof = 0x020000;
    int flags = (old.getInt(HEADER) & ~HAS_OFFSET) | countsFromMoof;
    return box("tfhd", ints(flags, SmoothInit.TRACK_ID), tail(tfhd, rest));
  }

  /** The first run may leave out its offset, and then starts where the {@code mdat} does. */
  private static byte[] run(byte[] trun, boolean first, int oldSize, int newSize) {
    ByteBuffer old = ByteBuffer.wrap(trun);
    boolean stated = (trun[FLAGS] & HAS_OFFSET) != 0;
    if (!stated && !first) {
      return trun;
    }
    int at = FIELDS + Integer.BYTES;
    int beyondMoof = stated ? Math.max(HEADER, old.getInt(at) - oldSize) : HEADER;
    return box(
        "trun",
        ints(old.getInt(HEADER) | HAS_OFFSET, old.getInt(FIELDS), newSize + beyondMoof),
        tail(trun, stated ? at + Integer.BYTES : at));
  }

  private static byte[] tail(byte[] box, int from) {
    return SegmentBytes.wrap(box).slice(from, box.length).toArray();
  }
}
