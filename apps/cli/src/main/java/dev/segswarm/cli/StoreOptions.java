package dev.segswarm.cli;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.player.offline.OfflineLibrary;
import dev.segswarm.player.offline.Title;
import dev.segswarm.storage.DiskStorage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that put a node's segments on disk, or let it open offline titles. */
final class StoreOptions {
  private static final String OFFLINE = "offline:";

  @Option(
      names = "--store",
      paramLabel = "DIR",
      description = "The folder for offline titles, and for segments that outlast a restart.")
  private @Nullable Path folder;

  @Option(
      names = "--store-size",
      paramLabel = "SIZE",
      converter = Converters.Size.class,
      description = "The most cached in that folder, beside offline titles. Default: 50GB.")
  private long maxBytes = 50_000_000_000L;

  static boolean isOffline(String url) {
    return url.startsWith(OFFLINE);
  }

  static boolean areAllOffline(List<String> urls) {
    return !urls.isEmpty() && urls.stream().allMatch(StoreOptions::isOffline);
  }

  static IOException noSuchTitle(String id, Path folder) {
    return new IOException(
        "the store " + folder + " has no title '" + id + "'; 'segswarm list' shows what it has");
  }

  Path folder() {
    if (folder == null) {
      throw new IllegalArgumentException("name the store's folder with --store DIR");
    }
    return folder;
  }

  /** The titles that the offline: URLs among these name. */
  List<Title> titles(List<String> urls) throws IOException {
    List<Title> titles = new ArrayList<>();
    for (String url : urls.stream().filter(StoreOptions::isOffline).toList()) {
      try (OfflineLibrary library = OfflineLibrary.openReadOnly(folder())) {
        titles.add(library.find(url).orElseThrow(() -> noSuchTitle(url, folder())));
      }
    }
    return titles;
  }

  /** Titles alone are only read, which leaves the folder free for a {@code segswarm store}. */
  LoaderSettings open(LoaderSettings base, List<String> urls) throws IOException {
    List<Title> titles = titles(urls);
    LoaderSettings settings = base;
    long capacity = base.cachedSegmentsBytes();
    if (folder != null && !areAllOffline(urls)) {
      DiskStorage disk =
          DiskStorage.builder(folder).maxBytes(maxBytes).memoryBytes(capacity).open();
      settings = settings.toBuilder().segmentsStorage(disk).build();
      capacity = disk.capacity();
    }
    if (!titles.isEmpty()) {
      settings = OfflineLibrary.openReadOnly(folder()).withTitles(settings);
      capacity += titles.stream().mapToLong(Title::bytes).sum();
    }
    // With a storage of its own, a node uses this only to plan how much it can hold.
    return settings.toBuilder().cachedSegmentsBytes(capacity).build();
  }
}
