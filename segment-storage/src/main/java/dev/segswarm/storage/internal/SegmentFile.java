package dev.segswarm.storage.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.SegmentKey;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * One segment on disk. Big-endian: "SGSW", the CRC-32C of all that follows it, the number (8
 * bytes), the lengths of swarm, id and data (4 bytes each), and then those three.
 */
public final class SegmentFile {
  private static final int MAGIC = 0x53475357;
  private static final int CHECKED_FROM = 8;
  private static final int FIXED = 28;
  private static final int MAX_NAME_BYTES = 1 << 20;

  /** Small enough to be summed and copied while it is still in the processor's cache. */
  private static final int BLOCK = 128 << 10;

  private static final ThreadLocal<ByteBuffer> BUFFER =
      ThreadLocal.withInitial(() -> ByteBuffer.allocateDirect(BLOCK));

  /** What a file says it holds. */
  public record Label(SegmentKey key, int size) {}

  private SegmentFile() {}

  /** The folder of one swarm's files. */
  public static Path folderOf(Path parent, String swarm) {
    return parent.resolve(Disk.nameOf(swarm));
  }

  public static Path pathOf(Path parent, SegmentKey key) {
    return folderOf(parent, key.swarm()).resolve(Disk.nameOf(key.number() + " " + key.id()));
  }

  public static void write(FileChannel file, SegmentKey key, SegmentBytes data) throws IOException {
    ByteBuffer head = head(key, data.size());
    if (head.limit() > FIXED + MAX_NAME_BYTES) {
      throw new IOException("a segment's name is longer than the limit of 1 MiB");
    }
    CRC32C sum = new CRC32C();
    ByteBuffer block = BUFFER.get().clear();
    // Summing a read-only buffer would copy it once more, so the direct block is summed instead.
    List<ByteBuffer> parts = data.buffers();
    parts.add(0, head.slice(CHECKED_FROM, head.limit() - CHECKED_FROM));
    file.position(CHECKED_FROM);
    for (ByteBuffer part : parts) {
      for (int at = 0; at < part.limit(); ) {
        int count = Math.min(block.remaining(), part.limit() - at);
        block.put(part.slice(at, count));
        at += count;
        if (!block.hasRemaining()) {
          flush(file, block, sum);
        }
      }
    }
    flush(file, block, sum);
    Disk.writeAll(file.position(0), block.putInt(MAGIC).putInt((int) sum.getValue()).flip());
  }

  /** The segment, or null if the file is missing, cut, altered or another segment's. */
  public static @Nullable SegmentBytes read(Path path, SegmentKey key) throws IOException {
    try (FileChannel file = FileChannel.open(path)) {
      long length = file.size();
      ByteBuffer head = head(key, 0);
      long size = length - head.limit();
      if (size < 0 || size > Integer.MAX_VALUE) {
        return null;
      }
      head.putInt(FIXED - 4, (int) size);
      ByteBuffer found = ByteBuffer.allocate(head.limit());
      if (!fill(file, found) || !head.putInt(4, found.getInt(4)).equals(found)) {
        return null;
      }
      CRC32C sum = new CRC32C();
      sum.update(head.position(CHECKED_FROM));
      List<ByteBuffer> parts = new ArrayList<>();
      ByteBuffer block = BUFFER.get();
      for (long left = size; left > 0; left -= BLOCK) {
        if (!fill(file, block.clear().limit((int) Math.min(left, BLOCK)))) {
          return null;
        }
        byte[] part = new byte[block.limit()];
        block.get(0, part);
        sum.update(block);
        parts.add(ByteBuffer.wrap(part));
      }
      return (int) sum.getValue() == found.getInt(4) ? SegmentBytes.wrap(parts) : null;
    } catch (NoSuchFileException e) {
      return null;
    }
  }

  /** Reads only the head. Null if it is no segment file, or not as long as it says. */
  public static @Nullable Label label(Path path, long length) throws IOException {
    try (FileChannel file = FileChannel.open(path)) {
      ByteBuffer fixed = ByteBuffer.allocate(FIXED);
      if (!fill(file, fixed) || fixed.getInt(0) != MAGIC) {
        return null;
      }
      int swarm = fixed.getInt(16);
      int id = fixed.getInt(20);
      int size = fixed.getInt(24);
      long names = (long) swarm + id;
      if ((swarm | id | size) < 0 || names > MAX_NAME_BYTES || FIXED + names + size != length) {
        return null;
      }
      ByteBuffer text = ByteBuffer.allocate((int) names);
      if (!fill(file, text)) {
        return null;
      }
      return new Label(
          new SegmentKey(
              new String(text.array(), 0, swarm, UTF_8).intern(),
              new String(text.array(), swarm, id, UTF_8),
              fixed.getLong(8)),
          size);
    }
  }

  private static ByteBuffer head(SegmentKey key, int size) {
    byte[] swarm = key.swarm().getBytes(UTF_8);
    byte[] id = key.id().getBytes(UTF_8);
    ByteBuffer head = ByteBuffer.allocate(FIXED + swarm.length + id.length);
    head.putInt(MAGIC).putInt(0).putLong(key.number());
    return head.putInt(swarm.length).putInt(id.length).putInt(size).put(swarm).put(id).flip();
  }

  private static void flush(FileChannel file, ByteBuffer block, CRC32C sum) throws IOException {
    sum.update(block.flip());
    Disk.writeAll(file, block.rewind());
    block.clear();
  }

  private static boolean fill(FileChannel file, ByteBuffer buffer) throws IOException {
    while (buffer.hasRemaining()) {
      if (file.read(buffer) < 0) {
        return false;
      }
    }
    buffer.flip();
    return true;
  }
}
