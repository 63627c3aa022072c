package dev.segswarm.storage;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.segswarm.storage.DiskIndex.Entry;
import dev.segswarm.storage.internal.DiskThreads;
import dev.segswarm.storage.internal.StoreFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps segments in a folder, where they outlast the process, and the latest in memory too. A
 * segment is on disk whole or not at all, and one that fails its checksum counts as absent. Offline
 * titles in the same folder are never evicted.
 *
 * <p>While the disk is full, failing or gone, new segments are kept in the memory alone, and {@link
 * #problem} says why. They are written once the disk takes them.
 */
public final class DiskStorage implements SegmentStorage {
  private static final Logger LOG = LoggerFactory.getLogger(DiskStorage.class);
  private static final int READERS = 4;

  /** A file's time is updated at most this often, as that costs more than reading it. */
  private static final long TOUCH_EVERY_MICROS = TimeUnit.MINUTES.toMicros(1);

  private static final Duration RETRY_PAUSE = Duration.ofSeconds(1);

  private final StoreFolder folder;
  private final CacheFiles files;
  private final MemoryStorage memory;
  private final long maxBytes;
  private final long memoryBytes;
  private final long maxUnwritten = Runtime.getRuntime().maxMemory() / 8;
  private final DiskThreads writer = new DiskThreads("segswarm-store-write", 1);
  private final DiskThreads readers = new DiskThreads("segswarm-store-read", READERS);

  /** Calls change it at once, and the writer then changes the files in the same order. */
  private final DiskIndex index = new DiskIndex();

  /** Segments that have vanished from the disk. The next {@link #clean} reports them. */
  private final Set<SegmentKey> lost = new LinkedHashSet<>();

  private long unwrittenBytes;
  private long undeletedBytes;
  private long fitsOnDisk;
  private @Nullable String problem;
  private boolean retrying;

  private DiskStorage(StoreFolder folder, Builder builder) throws IOException {
    this.folder = folder;
    files = new CacheFiles(folder);
    memory = MemoryStorage.builder().maxBytes(builder.memoryBytes).build();
    maxBytes = builder.maxBytes;
    memoryBytes = builder.memoryBytes;
    adopt(files.scan());
    fitsOnDisk = bytesInFiles() + files.room();
  }

  /** Starts a store in a folder, which is made if it is missing. */
  public static Builder builder(Path folder) {
    return new Builder(folder);
  }

  /** The most bytes that it will keep: its limit, or less if the disk has no room for that. */
  public synchronized long capacity() {
    long fits =
        problem == null
            ? Math.max(fitsOnDisk, memoryBytes)
            : index.diskBytes() - unwrittenBytes + memoryBytes;
    return Math.max(0, Math.min(maxBytes, fits));
  }

  /**
   * The stage completes when the segment is on disk, or is kept in memory because the disk does not
   * take it. If it fails, the segment is absent.
   */
  @Override
  public synchronized CompletionStage<Void> store(SegmentKey key, SegmentBytes data) {
    Entry entry = new Entry(data.size(), files.stamp());
    forget(key);
    lost.remove(key);
    index.put(key, entry);
    if (unwrittenBytes > maxUnwritten) {
      writer.submit(() -> delete(key, 0));
      IOException slow = new IOException("the disk of " + folder.root() + " cannot keep up");
      return keepInMemory(key, entry, data, slow) ? completedFuture(null) : failedFuture(slow);
    }
    entry.unwritten = data;
    unwrittenBytes += entry.size;
    remember(key, data);
    return writer.submit(() -> write(key, entry, data));
  }

  @Override
  public synchronized CompletionStage<Optional<SegmentBytes>> get(SegmentKey key) {
    Entry entry = index.use(key);
    if (entry == null) {
      return completedFuture(Optional.empty());
    }
    long stamp = files.stamp();
    if (stamp - entry.stamp > TOUCH_EVERY_MICROS) {
      entry.stamp = stamp;
      writer.submit(() -> files.touch(key, stamp));
    }
    Optional<SegmentBytes> held = inMemory(key);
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
    return completedFuture(index.keysOf(swarm));
  }

  @Override
  public synchronized CompletionStage<List<SegmentKey>> clean(Set<SegmentKey> locked) {
    List<SegmentKey> dropped =
        index.excess(
            Math.max(0, Math.min(maxBytes, fitsOnDisk)), Math.min(maxBytes, memoryBytes), locked);
    dropped.forEach(this::remove);
    dropped.addAll(lost);
    lost.clear();
    return completedFuture(dropped);
  }

  @Override
  public synchronized CompletionStage<Void> remove(SegmentKey key) {
    boolean onDisk = !index.memoryOnly().contains(key);
    Entry entry = forget(key);
    if (entry == null || !onDisk) {
      return completedFuture(null);
    }
    undeletedBytes += entry.size;
    return writer.submit(() -> delete(key, entry.size));
  }

  @Override
  public synchronized OptionalLong bytesOf(String swarm) {
    return OptionalLong.of(index.bytesOf(swarm));
  }

  @Override
  public synchronized Optional<String> problem() {
    return Optional.ofNullable(problem);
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

  private @Nullable Void write(SegmentKey key, Entry entry, SegmentBytes data) throws IOException {
    try {
      writeFile(key, entry, data);
    } catch (IOException e) {
      // An older version must not come back after a restart.
      try {
        files.delete(key);
      } catch (IOException also) {
        e.addSuppressed(also);
      }
      if (!keepInMemory(key, entry, data, e)) {
        throw e;
      }
    } finally {
      synchronized (this) {
        entry.unwritten = null;
        unwrittenBytes -= entry.size;
      }
    }
    return null;
  }

  private void writeFile(SegmentKey key, Entry entry, SegmentBytes data) throws IOException {
    requireRoom(entry.size);
    files.write(key, data, entry.stamp);
  }

  private void requireRoom(int size) throws IOException {
    restoreFolder();
    long room = files.room();
    synchronized (this) {
      fitsOnDisk = bytesInFiles() + room;
      // A store that has its share of a full disk goes on, as it deletes as much as it writes.
      if (room < size && fitsOnDisk < Math.max(size, Math.min(maxBytes, memoryBytes))) {
        throw new IOException("the disk of " + folder.root() + " is full");
      }
    }
  }

  /** False if it is larger than the memory, and so is lost. */
  private synchronized boolean keepInMemory(
      SegmentKey key, Entry entry, SegmentBytes data, IOException cause) {
    onProblem(cause);
    boolean fits = entry.size <= memoryBytes;
    if (index.get(key) == entry && fits) {
      index.setMemoryOnly(key, true);
      remember(key, data);
    } else if (index.get(key) == entry) {
      forget(key);
    }
    return fits;
  }

  private synchronized void onProblem(IOException cause) {
    if (problem == null) {
      LOG.warn("Keeping new segments in memory only, as {}", cause.getMessage());
    }
    problem = String.valueOf(cause.getMessage());
    if (!retrying) {
      retrying = true;
      writer.submit(RETRY_PAUSE, this::retry);
    }
  }

  /** Writes one segment that is only in memory, and goes on with the next after other work. */
  private @Nullable Void retry() {
    SegmentKey key;
    Entry entry;
    SegmentBytes data;
    synchronized (this) {
      key = index.nextMemoryOnly();
      entry = key == null ? null : index.get(key);
      data = key == null ? null : inMemory(key).orElse(null);
    }
    try {
      if (key == null || entry == null || data == null) {
        requireRoom(CacheFiles.PROBE_BYTES);
        files.probe();
        onRecovered();
      } else {
        writeFile(key, entry, data);
        onWritten(key, entry);
        writer.submit(this::retry);
      }
    } catch (IOException e) {
      onProblem(e);
      writer.submit(RETRY_PAUSE, this::retry);
    }
    return null;
  }

  private void onWritten(SegmentKey key, Entry entry) throws IOException {
    synchronized (this) {
      if (index.get(key) == entry) {
        index.setMemoryOnly(key, false);
        return;
      }
    }
    // It was removed or replaced meanwhile. The write of a replacement comes after this.
    files.delete(key);
  }

  private synchronized void onRecovered() {
    retrying = !index.memoryOnly().isEmpty();
    if (retrying) {
      writer.submit(this::retry);
    } else {
      LOG.info("The store {} can be written again", folder.root());
      problem = null;
    }
  }

  /** If the folder was deleted or replaced, takes it again, and goes by what it holds now. */
  private @Nullable Void restoreFolder() throws IOException {
    if (!folder.isIntact()) {
      folder.reclaim();
      LOG.warn("The store {} was deleted or replaced, and has been set up again", folder.root());
      adopt(files.scan());
    }
    return null;
  }

  private synchronized void adopt(List<CacheFiles.Found> found) {
    Set<SegmentKey> missing = index.writtenKeys();
    for (CacheFiles.Found each : found) {
      if (!missing.remove(each.key()) && index.get(each.key()) == null) {
        // With a stamp of 0, the first use after a restart always updates the file's time.
        index.put(each.key(), new Entry(each.size(), 0));
      }
    }
    missing.forEach(this::forget);
    lost.addAll(missing);
  }

  private @Nullable Void delete(SegmentKey key, int size) throws IOException {
    try {
      files.delete(key);
      return null;
    } finally {
      synchronized (this) {
        undeletedBytes -= size;
      }
    }
  }

  private Optional<SegmentBytes> read(SegmentKey key, Entry entry) {
    SegmentBytes data = null;
    String fault = "is damaged or missing";
    try {
      data = files.read(key);
    } catch (IOException e) {
      fault = "cannot be read (" + e.getMessage() + ")";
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
        LOG.warn("Segment {} in {} {}, and is dropped", key.number(), folder.root(), fault);
        remove(key);
        // If all are gone, the loader should not have to learn of it one segment at a time.
        writer.submit(this::restoreFolder);
      }
    }
    return Optional.ofNullable(data);
  }

  private long bytesInFiles() {
    return index.diskBytes() - unwrittenBytes + undeletedBytes;
  }

  private Optional<SegmentBytes> inMemory(SegmentKey key) {
    return memory.get(key).toCompletableFuture().join();
  }

  private void remember(SegmentKey key, SegmentBytes data) {
    memory.store(key, data);
    memory.clean(index.memoryOnly());
  }

  private @Nullable Entry forget(SegmentKey key) {
    memory.remove(key);
    return index.remove(key);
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
