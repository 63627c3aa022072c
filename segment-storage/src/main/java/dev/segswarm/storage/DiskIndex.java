package dev.segswarm.storage;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What a {@link DiskStorage} holds, least recently used first. The store's lock guards it. */
final class DiskIndex {
  static final class Entry {
    final int size;

    /** The time of last use that its file has. */
    volatile long stamp;

    @Nullable SegmentBytes unwritten;
    @Nullable CompletableFuture<Optional<SegmentBytes>> reading;

    Entry(int size, long stamp) {
      this.size = size;
      this.stamp = stamp;
    }
  }

  private final Map<SegmentKey, Entry> entries = new LinkedHashMap<>();
  private final KeysBySwarm keys = new KeysBySwarm();
  private final Set<SegmentKey> memoryOnly = new LinkedHashSet<>();
  private long bytes;
  private long memoryOnlyBytes;

  @Nullable Entry get(SegmentKey key) {
    return entries.get(key);
  }

  /** As {@link #get}, and makes it the most recently used. */
  @Nullable Entry use(SegmentKey key) {
    Entry entry = entries.remove(key);
    if (entry != null) {
      entries.put(key, entry);
    }
    return entry;
  }

  /** The key must be absent. */
  void put(SegmentKey key, Entry entry) {
    entries.put(key, entry);
    keys.add(key, entry.size);
    bytes += entry.size;
  }

  @Nullable Entry remove(SegmentKey key) {
    setMemoryOnly(key, false);
    Entry entry = entries.remove(key);
    if (entry != null) {
      keys.remove(key, entry.size);
      bytes -= entry.size;
    }
    return entry;
  }

  List<SegmentKey> keysOf(String swarm) {
    return keys.of(swarm);
  }

  long bytesOf(String swarm) {
    return keys.bytesOf(swarm);
  }

  /** The segments that the disk has refused. A live view. */
  Set<SegmentKey> memoryOnly() {
    return memoryOnly;
  }

  /** Gives each of those in turn, so that one that can never be written holds up no other. */
  @Nullable SegmentKey nextMemoryOnly() {
    SegmentKey key = memoryOnly.stream().findFirst().orElse(null);
    if (key != null) {
      memoryOnly.remove(key);
      memoryOnly.add(key);
    }
    return key;
  }

  void setMemoryOnly(SegmentKey key, boolean only) {
    Entry entry = entries.get(key);
    if (entry != null && (only ? memoryOnly.add(key) : memoryOnly.remove(key))) {
      memoryOnlyBytes += only ? entry.size : -entry.size;
    }
  }

  /** The bytes that are on disk or on their way there. */
  long diskBytes() {
    return bytes - memoryOnlyBytes;
  }

  /** The segments that should have a file by now. */
  Set<SegmentKey> writtenKeys() {
    return entries.entrySet().stream()
        .filter(each -> each.getValue().unwritten == null && !memoryOnly.contains(each.getKey()))
        .map(Map.Entry::getKey)
        .collect(Collectors.toCollection(HashSet::new));
  }

  /** The oldest segments that must go for the disk and the memory each to keep within its limit. */
  List<SegmentKey> excess(long diskLimit, long memoryLimit, Set<SegmentKey> locked) {
    List<SegmentKey> chosen = new ArrayList<>();
    long overDisk = diskBytes() - diskLimit;
    long overMemory = memoryOnlyBytes - memoryLimit;
    for (Map.Entry<SegmentKey, Entry> oldest : entries.entrySet()) {
      if (overDisk <= 0 && overMemory <= 0) {
        break;
      }
      boolean inMemory = memoryOnly.contains(oldest.getKey());
      if ((inMemory ? overMemory : overDisk) > 0 && !locked.contains(oldest.getKey())) {
        chosen.add(oldest.getKey());
        overMemory -= inMemory ? oldest.getValue().size : 0;
        overDisk -= inMemory ? 0 : oldest.getValue().size;
      }
    }
    return chosen;
  }

  void clear() {
    entries.clear();
    keys.clear();
    memoryOnly.clear();
    bytes = 0;
    memoryOnlyBytes = 0;
  }
}
