package dev.segswarm.web.internal.page;

import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.SegmentKey;
import dev.segswarm.storage.SegmentStorage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;

/** Keeps segments in the page's memory, and drops first what was used longest ago. */
final class PageStorage implements SegmentStorage {
  private record Entry(SegmentBytes data, long usedAt) {}

  private final EventLoop loop;
  private final long maxBytes;
  private final long expiry;

  /** In order of use. */
  private final Map<SegmentKey, Entry> entries = new LinkedHashMap<>();

  private long bytes;

  PageStorage(EventLoop loop, long maxBytes, Duration expiry) {
    this.loop = loop;
    this.maxBytes = maxBytes;
    this.expiry = expiry.toNanos();
  }

  @Override
  public CompletionStage<Void> store(SegmentKey key, SegmentBytes data) {
    CompletionStage<Void> done = remove(key);
    entries.put(key, new Entry(data, loop.nanoTime()));
    bytes += data.size();
    return done;
  }

  @Override
  public CompletionStage<Optional<SegmentBytes>> get(SegmentKey key) {
    Entry entry = entries.get(key);
    if (entry != null) {
      store(key, entry.data);
    }
    return CompletableFuture.completedFuture(Optional.ofNullable(entry).map(Entry::data));
  }

  @Override
  public CompletionStage<List<SegmentKey>> list(String swarm) {
    List<SegmentKey> keys = new ArrayList<>(entries.keySet());
    keys.removeIf(key -> !key.swarm().equals(swarm));
    return CompletableFuture.completedFuture(keys);
  }

  @Override
  public CompletionStage<List<SegmentKey>> clean(Set<SegmentKey> locked) {
    long usedSince = loop.nanoTime() - expiry;
    List<SegmentKey> dropped = new ArrayList<>();
    for (var oldest = entries.entrySet().iterator(); oldest.hasNext(); ) {
      Map.Entry<SegmentKey, Entry> next = oldest.next();
      if (bytes <= maxBytes && next.getValue().usedAt > usedSince) {
        break;
      }
      if (!locked.contains(next.getKey())) {
        bytes -= next.getValue().data.size();
        dropped.add(next.getKey());
        oldest.remove();
      }
    }
    return CompletableFuture.completedFuture(dropped);
  }

  @Override
  public CompletionStage<Void> remove(SegmentKey key) {
    Entry old = entries.remove(key);
    bytes -= old == null ? 0 : old.data.size();
    return CompletableFuture.completedFuture(null);
  }

  @Override
  public void close() {
    entries.clear();
    bytes = 0;
  }
}
