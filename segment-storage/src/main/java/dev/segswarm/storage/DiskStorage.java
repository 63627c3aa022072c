package dev.segswarm.storage;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.segswarm.storage.internal.DiskThreads;
import dev.segswarm.storage.internal.StoreFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps segments in a folder, where they outlast the process, and the latest in memory too. A
 * segment is on disk whole or not at all, and one that fails its checksum counts as absent. Offline
 * titles in the same folder are never evicted.
 */
public final class DiskStorage implements SegmentStorage {
  private static final Logger LOG = LoggerFactory.getLogger(DiskStorage.class);
  private static final int READERS = 4;

  /** A file's time is updated at most this often, as that costs more than reading it. */
  private static final long TOUCH_EVERY_MICROS = TimeUnit.MINUTES.toMicros(1);

  private static final class Entry {
    final int size;
    long stamp;
    @Nullable SegmentBytes unwritten;
    @Nullable CompletableFuture<Optional<SegmentBytes>> reading;

    Entry(int size, long stamp) {
      this.size = size;
      this.stamp = stamp;
    }
  }

  private final StoreFolder folder;
  private final CacheFiles files;
  private final MemoryStorage memory;
  private final long maxBytes;
  private final long maxUnwritten = Runtime.getRuntime().maxMemory() / 4;
  private final DiskThreads writer = new DiskThreads("segswarm-store-write", 1);
  private final DiskThreads readers = new DiskThreads("segswarm-store-read", READERS);

  /**
   * Least recently used first. Calls change it at once, and the writer then changes the files in
   * the same order.
   */
  private final Map<SegmentKey, Entry> index = new LinkedHashMap<>();

  private long bytes;
  private long unwrittenBytes;
  private long undeletedBytes;
  private long fitsOnDisk;

  private DiskStorage(StoreFolder folder, Builder builder) throws IOException {
    this.folder = folder;
    files = new CacheFiles(folder);
    memory = MemoryStorage.builder().maxBytes(builder.memoryBytes).build();
    maxBytes = builder.maxBytes;
    for (CacheFiles.Found found : files.scan()) {
      // With a stamp of 0, the first use after a restart always updates the file's time.
      index.put(found.key(), new Entry(found.size(), 0));
      bytes += found.size();
    }
    measureRoom();
  }

  /** Starts a store in a folder, which is made if it is missing. */
  public static Builder builder(Path folder) {
    return new Builder(folder);
  }

  /** The most bytes that it will keep: its limit, or less if the disk has no room for that. */
  public synchronized long capacity() {
    return Math.max(0, Math.min(maxBytes, fitsOnDisk));
  }

  /** The stage completes when the segment is on disk. If it fails, the segment is absent. */
  @Override
  public synchronized CompletionStage<Void> store(SegmentKey key, SegmentBytes data) {
    if (unwrittenBytes > maxUnwritten) {
      remove(key);
      return failedFuture(new IOException("the disk of " + folder.root() + " cannot keep up"));
    }
    Entry entry = new Entry(data.size(), files.stamp());
    entry.unwritten = data;
    forget(key);
    index.put(key, entry);
    bytes += entry.size;
    unwrittenBytes += entry.size;
    remember(key, data);
    long stamp = entry.stamp;
    return writer.submit(() -> write(key, entry, data, stamp));
  }

  @Override
  public synchronized CompletionStage<Optional<SegmentBytes>> get(SegmentKey key) {
    Entry entry = index.remove(key);
    if (entry == null) {
      return completedFuture(Optional.empty());
    }
    index.put(key, entry);
    long stamp = files.stamp();
    if (stamp - entry.stamp > TOUCH_EVERY_MICROS) {
      entry.stamp = stamp;
      writer.submit(() -> files.touch(key, stamp));
    }
    Optional<SegmentBytes> held = memory.get(key).toCompletableFuture().join();
    if (held.isPresent() || entry.unwritten != null) {
      return completedFuture(held.or(() -> Optional.ofNullable(entry.unwritten)));
    }
    // Many peers want a segment at the same moment, and they share one read.
    if (entry.reading == null) {
      entry.reading = readers.submit(() -> read(key, entry));
    }
    return entry.reading.copy();
  }

  @Override
  public synchronized CompletionStage<List<SegmentKey>> list(String swarm) {
    return completedFuture(
        index.keySet().stream().filter(key -> key.swarm().equals(swarm)).toList());
  }

  @Override
  public synchronized CompletionStage<List<SegmentKey>> clean(Set<SegmentKey> locked) {
    List<SegmentKey> dropped = new ArrayList<>();
    long excess = bytes - capacity();
    for (Map.Entry<SegmentKey, Entry> oldest : index.entrySet()) {
      if (excess <= 0) {
        break;
      }
      if (!locked.contains(oldest.getKey())) {
        dropped.add(oldest.getKey());
        excess -= oldest.getValue().size;
      }
    }
    dropped.forEach(this::remove);
    return completedFuture(dropped);
  }

  @Override
  public synchronized CompletionStage<Void> remove(SegmentKey key) {
    Entry entry = forget(key);
    if (entry == null) {
      return completedFuture(null);
    }
    undeletedBytes += entry.size;
    return writer.submit(() -> delete(key, entry));
  }

  /** Finishes pending writes, and lets another process have the folder. */
  @Override
  public void close() {
    readers.close();
    writer.close();
    synchronized (this) {
      index.clear();
      memory.close();
    }
    folder.close();
  }

  private @Nullable Void write(SegmentKey key, Entry entry, SegmentBytes data, long stamp)
      throws IOException {
    try {
      files.write(key, data, stamp);
      return null;
    } catch (IOException e) {
      synchronized (this) {
        if (index.get(key) == entry) {
          forget(key);
        }
      }
      // An older version must not come back after a restart.
      try {
        files.delete(key);
      } catch (IOException also) {
        e.addSuppressed(also);
      }
      throw e;
    } finally {
      synchronized (this) {
        entry.unwritten = null;
        unwrittenBytes -= entry.size;
      }
      measureRoom();
    }
  }

  private @Nullable Void delete(SegmentKey key, Entry entry) throws IOException {
    try {
      files.delete(key);
      return null;
    } finally {
      synchronized (this) {
        undeletedBytes -= entry.size;
      }
    }
  }

  private Optional<SegmentBytes> read(SegmentKey key, Entry entry) {
    SegmentBytes data = null;
    String problem = "is damaged";
    try {
      data = files.read(key);
    } catch (IOException e) {
      problem = "cannot be read (" + e.getMessage() + ")";
    } finally {
      // The lock makes sure that get has set this field before it is cleared.
      synchronized (this) {
        entry.reading = null;
      }
    }
    synchronized (this) {
      if (index.get(key) == entry && data != null) {
        remember(key, data);
      } else if (index.get(key) == entry) {
        LOG.warn("Segment {} in {} {}, and is dropped", key.number(), folder.root(), problem);
        remove(key);
      }
    }
    return Optional.ofNullable(data);
  }

  private void measureRoom() throws IOException {
    long room = files.room();
    synchronized (this) {
      fitsOnDisk = bytes - unwrittenBytes + undeletedBytes + room;
    }
  }

  private void remember(SegmentKey key, SegmentBytes data) {
    memory.store(key, data);
    memory.clean(Set.of());
  }

  private @Nullable Entry forget(SegmentKey key) {
    Entry entry = index.remove(key);
    if (entry != null) {
      bytes -= entry.size;
      memory.remove(key);
    }
    return entry;
  }

  /** Collects a store's limits. */
  public static final class Builder {
    private final Path folder;
    private long maxBytes = Long.MAX_VALUE;
    private long memoryBytes = 32 << 20;

    private Builder(Path folder) {
      this.folder = Objects.requireNonNull(folder, "folder");
    }

    /**
     * The most segment bytes kept on disk, beside offline titles. With or without it, the store
     * leaves 1 GiB of the disk free, or 5% of a small one.
     */
    public Builder maxBytes(long maxBytes) {
      this.maxBytes = notNegative("maxBytes", maxBytes);
      return this;
    }

    /** The most bytes also kept in memory. Default: 32 MiB. */
    public Builder memoryBytes(long memoryBytes) {
      this.memoryBytes = notNegative("memoryBytes", memoryBytes);
      return this;
    }

    /**
     * Takes the folder, and finds what it holds.
     *
     * @throws IOException if another process has it, it cannot be written, or a newer version of
     *     segswarm made it
     */
    public DiskStorage open() throws IOException {
      StoreFolder owned = StoreFolder.own(folder);
      try {
        return new DiskStorage(owned, this);
      } catch (IOException | RuntimeException e) {
        owned.close();
        throw e;
      }
    }

    private static long notNegative(String name, long value) {
      if (value < 0) {
        throw new IllegalArgumentException(name + " must be 0 or more, not " + value);
      }
      return value;
    }
  }
}
