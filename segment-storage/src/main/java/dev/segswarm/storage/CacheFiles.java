package dev.segswarm.storage;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.segswarm.storage.internal.Disk;
import dev.segswarm.storage.internal.SegmentFile;
import dev.segswarm.storage.internal.StoreFolder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The files in a store's cache folder. A file's modification time is its segment's last use. */
final class CacheFiles {
  private static final long MOST_LEFT_FREE = 1L << 30;

  /** A full disk may still take a file that fits in its inode. */
  static final int PROBE_BYTES = 64 << 10;

  /** A segment that was on disk when the store was opened. */
  record Found(SegmentKey key, int size, long usedMicros) {}

  private final StoreFolder store;
  private final Path cache;
  private final FileStore volume;
  private final long leftFree;
  private final AtomicLong lastStamp = new AtomicLong();

  CacheFiles(StoreFolder store) throws IOException {
    this.store = store;
    this.cache = store.root().resolve("cache");
    this.volume = Files.getFileStore(store.root());
    this.leftFree = Math.min(MOST_LEFT_FREE, volume.getTotalSpace() / 20);
  }

  /**
   * Lists the stored segments, least recently used first. Files that are cut or misplaced are
   * deleted.
   */
  List<Found> scan() throws IOException {
    List<Found> found = new ArrayList<>();
    for (Path folder : Disk.children(cache)) {
      int before = found.size();
      if (Files.isDirectory(folder, NOFOLLOW_LINKS)) {
        for (Path file : Disk.children(folder)) {
          scan(file, found);
        }
      }
      if (found.size() == before) {
        store.discard(folder);
      }
    }
    found.sort(Comparator.comparingLong(Found::usedMicros));
    return found;
  }

  /** The current time in microseconds, made unique so that it orders uses. */
  long stamp() {
    return lastStamp.updateAndGet(last -> Math.max(last + 1, System.currentTimeMillis() * 1000));
  }

  void write(SegmentKey key, SegmentBytes data, long stamp) throws IOException {
    store.write(SegmentFile.pathOf(cache, key), false, file -> SegmentFile.write(file, key, data));
    touch(key, stamp);
  }

  @Nullable SegmentBytes read(SegmentKey key) throws IOException {
    return SegmentFile.read(SegmentFile.pathOf(cache, key), key);
  }

  /** Records a use of the segment. False if its file no longer exists. */
  boolean touch(SegmentKey key, long stamp) throws IOException {
    try {
      Files.setLastModifiedTime(
          SegmentFile.pathOf(cache, key), FileTime.from(stamp, TimeUnit.MICROSECONDS));
      return true;
    } catch (NoSuchFileException e) {
      return false;
    }
  }

  void delete(SegmentKey key) throws IOException {
    Files.deleteIfExists(SegmentFile.pathOf(cache, key));
  }

  /** Throws unless the disk takes a file. */
  void probe() throws IOException {

    Path file = cache.resolve("probe");
    store.write(file, false, channel -> channel.write(ByteBuffer.allocate(PROBE_BYTES)));
    Files.deleteIfExists(file);
  }

  /** How much more may be written before the disk is nearly full. Negative if it is already. */
  long room() throws IOException {
    // Some network file systems report no size at all.
    return leftFree == 0 ? Long.MAX_VALUE / 2 : volume.getUsableSpace() - leftFree;
  }

  private void scan(Path file, List<Found> found) throws IOException {
    BasicFileAttributes stat =
        Files.readAttributes(file, BasicFileAttributes.class, NOFOLLOW_LINKS);
    SegmentFile.Label label = stat.isRegularFile() ? SegmentFile.label(file, stat.size()) : null;
    if (label == null || !SegmentFile.pathOf(cache, label.key()).equals(file)) {
      store.discard(file);
    } else {
      long used = stat.lastModifiedTime().to(TimeUnit.MICROSECONDS);
      found.add(new Found(label.key(), label.size(), used));
    }
  }
}
