package dev.segswarm.player.offline;

import dev.segswarm.common.internal.HttpUrls;
import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.player.internal.offline.TitleFolder;
import dev.segswarm.player.internal.offline.TitleRecord;
import dev.segswarm.player.internal.offline.TitleStorage;
import dev.segswarm.storage.MemoryStorage;
import dev.segswarm.storage.SegmentStorage;
import dev.segswarm.storage.internal.StoreFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The titles in one store folder.
 *
 * <pre>{@code
 * try (var library = OfflineLibrary.open(folder)) {
 *   Title title = library.store(StoreRequest.builder(url).language("de").build()).await();
 *   LoaderSettings settings = library.withTitles(LoaderSettings.builder().useP2P(false).build());
 *   // A player, gateway or seeder with these settings can open title.offlineUrl().
 * }
 * }</pre>
 */
public final class OfflineLibrary implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(OfflineLibrary.class);
  private static final Duration KEEP_UNFINISHED = Duration.ofDays(7);

  private final StoreFolder store;
  private final DownloadQueue downloads = new DownloadQueue();
  private volatile boolean closed;

  private OfflineLibrary(StoreFolder store) {
    this.store = store;
  }

  /**
   * Opens a folder as its only writer, and makes it if it is missing. Downloads that were
   * interrupted more than a week ago are deleted.
   *
   * @throws IOException if another process writes to it, it cannot be written, or a newer version
   *     of segswarm made it
   */
  public static OfflineLibrary open(Path folder) throws IOException {
    StoreFolder store = StoreFolder.own(folder);
    try {
      for (TitleFolder title : TitleFolder.all(store)) {
        sweep(title);
      }
    } catch (IOException | RuntimeException e) {
      store.close();
      throw e;
    }
    return new OfflineLibrary(store);
  }

  /** Opens a folder to list and play, even on a read-only disk or beside a process that writes. */
  public static OfflineLibrary openReadOnly(Path folder) throws IOException {
    return new OfflineLibrary(StoreFolder.read(folder));
  }

  /**
   * Starts to store a stream. What an interrupted download of the same URL left is used. If the URL
   * is stored already, its title is checked, repaired and given the tracks asked for now, and stays
   * as it was should that fail.
   *
   * @throws IllegalStateException if the library is read-only or closed, or is storing this URL
   */
  public Download store(StoreRequest request) {
    return add(request, false);
  }

  /**
   * As {@link #store}, but the download waits for its turn. Queued downloads run in order, one at a
   * time unless {@link #setParallelDownloads} says otherwise.
   */
  public Download enqueue(StoreRequest request) {
    return add(request, true);
  }

  /** How many queued downloads run at one time. Those that are running go on. */
  public void setParallelDownloads(int count) {
    if (count < 1) {
      throw new IllegalArgumentException("parallel downloads must be 1 or more, not " + count);
    }
    downloads.setLimit(count);
  }

  /** The downloads that are queued, running or paused, oldest first. */
  public List<Download> downloads() {
    return downloads.all();
  }

  private synchronized Download add(StoreRequest request, boolean waitsItsTurn) {
    requireWritable();
    TitleFolder folder = TitleFolder.forUrl(store, HttpUrls.escape(request.url));
    Download download = new Download(store, folder, request, downloads::advance);
    if (!downloads.add(download, waitsItsTurn)) {
      throw new IllegalStateException(Redaction.url(request.url) + " is being stored already");
    }
    return download;
  }

  /** The finished titles, oldest first. One whose record is damaged is logged and left out. */
  public List<Title> list() throws IOException {
    List<Title> titles = new ArrayList<>();
    for (TitleFolder folder : TitleFolder.all(store)) {
      try {
        find(folder.id()).ifPresent(titles::add);
      } catch (IOException e) {
        LOG.warn("A title cannot be listed: {}", e.getMessage());
      }
    }
    titles.sort(Comparator.comparing(Title::storedAt).thenComparing(Title::id));
    return titles;
  }

  /** The title with an id or an {@code offline:} URL, if it is finished. */
  public Optional<Title> find(String id) throws IOException {
    TitleFolder folder = TitleFolder.forId(store, id);
    TitleRecord record = folder == null ? null : folder.record();
    return folder == null || record == null
        ? Optional.empty()
        : Optional.of(new Title(folder.id(), record));
  }

  /** Deletes a title, finished or not, and says whether there was one. */
  public boolean remove(String id) throws IOException {
    requireWritable();
    TitleFolder folder = TitleFolder.forId(store, id);
    if (folder == null) {
      return false;
    }
    // Not while holding the lock: a download's callback may be waiting for it.
    Download download = downloads.get(folder.id());
    if (download != null) {
      download.cancel();
    }
    synchronized (this) {
      boolean existed = download != null || folder.exists();
      Download running = downloads.get(folder.id());
      if (running == null || running.equals(download)) {
        folder.discard();
      }
      return existed;
    }
  }

  /** Cancels all downloads, and deletes every title, finished or not. */
  public void deleteAll() throws IOException {
    requireWritable();
    downloads.stopAll(Download::cancel);
    for (TitleFolder title : TitleFolder.all(store)) {
      remove(title.id());
    }
  }

  /**
   * Settings for one node that can also open this library's {@code offline:ID} URLs, to play or to
   * seed. A damaged segment is fetched again, and put back if the library is open for writing.
   */
  public LoaderSettings withTitles(LoaderSettings settings) {
    SegmentStorage beneath =
        settings
            .segmentsStorage()
            .orElseGet(
                () ->
                    MemoryStorage.builder()
                        .maxCount(settings.cachedSegmentsCount())
                        .maxBytes(settings.cachedSegmentsBytes())
                        .expireAfterAccess(settings.cachedSegmentExpiration())
                        .build());
    return settings.toBuilder().segmentsStorage(new TitleStorage(store, beneath)).build();
  }

  /** Stops the downloads, keeping what they have for the next attempt, and frees the folder. */
  @Override
  public void close() {
    synchronized (this) {
      closed = true;
    }
    downloads.stopAll(Download::suspend);
    store.close();
  }

  private void requireWritable() {
    if (closed || !store.isWritable()) {
      throw new IllegalStateException("the library is " + (closed ? "closed" : "read-only"));
    }
  }

  private static void sweep(TitleFolder title) {
    try {
      title.sweep(Instant.now().minus(KEEP_UNFINISHED));
    } catch (IOException e) {
      LOG.debug("Title {} was not tidied: {}", title.id(), e.getMessage());
    }
  }
}
