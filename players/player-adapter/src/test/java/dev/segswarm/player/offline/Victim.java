package dev.segswarm.player.offline;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.storage.DiskStorage;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.SegmentKey;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Set;

/** A process that works on a store until it is killed, and prints a line for each step. */
final class Victim {
  static final String SWARM = "cached";

  private Victim() {}

  /** The arguments are the work, the folder, and for storing the URL. */
  public static void main(String[] arguments) throws IOException {
    Path folder = Path.of(arguments[1]);
    switch (arguments[0]) {
      case "storing" -> store(folder, arguments[2]);
      case "removing" -> remove(folder);
      default -> evict(folder);
    }
    System.in.read();
  }

  static SegmentBytes cached(long number) {
    byte[] bytes = new byte[300_000];
    Arrays.fill(bytes, (byte) number);
    return SegmentBytes.wrap(bytes);
  }

  /** Stores new titles, and each again with another video, which then replaces the first. */
  private static void store(Path folder, String url) throws IOException {
    OfflineLibrary library = OfflineLibrary.open(folder);
    LoaderSettings settings =
        Watcher.ALONE.toBuilder()
            .httpRequestSetup((request, to, kind) -> System.out.println(kind))
            .build();
    for (int i = 0; i < 100; i++) {
      int height = i % 2 == 0 ? 480 : 360;
      StoreRequest.Builder request =
          StoreRequest.builder(url + "-" + i / 2)
              .settings(settings)
              .tracks(all -> all.stream().filter(track -> track.height() == height).toList());
      library.store(request.build()).await();
    }
  }

  private static void remove(Path folder) throws IOException {
    OfflineLibrary library = OfflineLibrary.open(folder);
    for (Title title : library.list()) {
      System.out.println(title);
      library.remove(title.id());
    }
  }

  private static void evict(Path folder) throws IOException {
    DiskStorage cache = DiskStorage.builder(folder).maxBytes(1_000_000).open();
    for (int number = 0; number < 10_000; number++) {
      cache.store(new SegmentKey(SWARM, "id", number), cached(number)).toCompletableFuture().join();
      System.out.println(number);
      cache.clean(Set.of());
    }
  }
}
