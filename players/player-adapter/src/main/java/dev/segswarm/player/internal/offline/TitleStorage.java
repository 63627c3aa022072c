package dev.segswarm.player.internal.offline;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.RenditionId;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.SegmentKey;
import dev.segswarm.storage.SegmentStorage;
import dev.segswarm.storage.internal.DiskThreads;
import dev.segswarm.storage.internal.StoreFolder;
import dev.segswarm.transport.Dialect;
import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A node's storage with offline titles laid over it. A title's segments are held from the start,
 * and are never evicted or removed by the node. All else goes to the storage beneath.
 */
public final class TitleStorage implements SegmentStorage {
  private static final Logger LOG = LoggerFactory.getLogger(TitleStorage.class);

  /** One track, which of its segments are taken to be sound, and which could not be read. */
  private record Mounted(
      TitleFolder folder,
      TitleRecord.Track track,
      Set<Long> sound,
      Set<Long> unreadable,
      boolean downloading) {}

  private final StoreFolder store;
  private final SegmentStorage beneath;
  private final Map<String, Mounted> mounted = new ConcurrentHashMap<>();
  private final DiskThreads readers = new DiskThreads("segswarm-title-read", 4);
  private final DiskThreads writers = new DiskThreads("segswarm-title-write", 2);

  /** Closing this closes the storage beneath, but not the store's folder. */
  public TitleStorage(StoreFolder store, SegmentStorage beneath) {
    this.store = store;
    this.beneath = beneath;
  }

  /** A title's segments are named by number alone, so that later versions still find them. */
  public static String segmentId(long number) {
    return Long.toString(number);
  }

  /** Makes a track's folder take the segments that a node stores under the id that this gives. */
  public RenditionId receive(TitleFolder folder, TitleRecord.Track track, Collection<Long> sound) {
    return mount(folder, track, sound, true);
  }

  /** Reads a title's record, which is one small file, on the caller's thread. */
  StoredTitle open(String url) throws LoadException {
    TitleFolder folder = TitleFolder.forId(store, url);
    TitleRecord record;
    try {
      record = folder == null ? null : folder.record();
    } catch (IOException e) {
      throw new LoadException(
          LoadException.Code.STORAGE, url, 0, String.valueOf(e.getMessage()), e);
    }
    if (folder == null || record == null) {
      throw new LoadException(
          LoadException.Code.REFUSED, url, "the store " + store.root() + " has no such title");
    }
    Map<String, RenditionId> renditions = new HashMap<>();
    for (TitleRecord.Track track : record.tracks()) {
      renditions.put(track.description().id(), mount(folder, track, track.numbers(), false));
    }
    return new StoredTitle(folder, record, renditions, readers);
  }

  @Override
  public CompletionStage<Void> store(SegmentKey key, SegmentBytes data) {
    Mounted title = mounted.get(key.swarm());
    CompletionStage<Void> kept = beneath.store(key, data);
    return title == null ? kept : writers.submit(() -> write(title, key.number(), data));
  }

  @Override
  public CompletionStage<Optional<SegmentBytes>> get(SegmentKey key) {
    Mounted title = holderOf(key);
    return title == null ? beneath.get(key) : readers.submit(() -> read(title, key.number()));
  }

  @Override
  public CompletionStage<List<SegmentKey>> list(String swarm) {
    Mounted title = mounted.get(swarm);
    if (title == null) {
      return beneath.list(swarm);
    }
    CompletionStage<?> checked =
        title.unreadable.isEmpty() ? completedFuture(null) : readers.submit(() -> recheck(title));
    return checked
        .thenCompose(done -> beneath.list(swarm))
        .thenApply(
            others -> {
              Set<SegmentKey> keys = new HashSet<>(others);
              title.sound.forEach(n -> keys.add(new SegmentKey(swarm, segmentId(n), n)));
              return List.copyOf(keys);
            });
  }

  @Override
  public CompletionStage<List<SegmentKey>> clean(Set<SegmentKey> locked) {
    return beneath
        .clean(locked)
        .thenApply(dropped -> dropped.stream().filter(key -> holderOf(key) == null).toList());
  }

  @Override
  public CompletionStage<Void> remove(SegmentKey key) {
    return holderOf(key) == null ? beneath.remove(key) : completedFuture(null);
  }

  @Override
  public Optional<String> problem() {
    return beneath.problem();
  }

  @Override
  public void close() {
    readers.close();
    writers.close();
    beneath.close();
  }

  /** The key is the title's own, since two titles may share a swarm by accident. */
  private RenditionId mount(
      TitleFolder folder, TitleRecord.Track track, Collection<Long> sound, boolean downloading) {
    String key = TitleFolder.SCHEME + folder.id() + "/" + track.content();
    Set<Long> numbers = ConcurrentHashMap.newKeySet();
    numbers.addAll(sound);
    mounted.putIfAbsent(
        key, new Mounted(folder, track, numbers, ConcurrentHashMap.newKeySet(), downloading));
    RenditionId id = RenditionId.unshared(key);
    for (Dialect dialect : Dialect.values()) {
      Optional<String> swarm = track.swarms().streamSwarmId(dialect);
      if (swarm.isPresent()) {
        id = id.sharedIn(dialect, swarm.get(), track.swarms().numberOffset(dialect));
      }
    }
    return id;
  }

  private @Nullable Mounted holderOf(SegmentKey key) {
    Mounted title = mounted.get(key.swarm());
    return title != null && title.sound.contains(key.number()) ? title : null;
  }

  private static @Nullable Void write(Mounted title, long number, SegmentBytes data)
      throws IOException {
    if (title.downloading || title.folder.canBeRepaired()) {
      title.folder.write(title.track.key(number), data);
      title.sound.add(number);
      title.unreadable.remove(number);
    }
    return null;
  }

  /** A segment can be read again once its disk is back, or another process has repaired it. */
  private static @Nullable Void recheck(Mounted title) {
    for (long number : title.unreadable) {
      try {
        if (title.folder.read(title.track.key(number)) != null) {
          title.unreadable.remove(number);
          title.sound.add(number);
        }
      } catch (IOException e) {
        LOG.debug("Segment {} of title {} still cannot be read", number, title.folder.id());
      }
    }
    return null;
  }

  private static Optional<SegmentBytes> read(Mounted title, long number) throws IOException {
    SegmentBytes data = null;
    try {
      data = title.folder.read(title.track.key(number));
      return Optional.ofNullable(data);
    } finally {
      if (data == null && title.sound.remove(number)) {
        title.unreadable.add(number);
        LOG.warn(
            "Segment {} of title {} is damaged or gone. 'segswarm store offline:{}' repairs it",
            number,
            title.folder.id(),
            title.folder.id());
      }
    }
  }
}
