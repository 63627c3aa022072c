package com.example;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.player.MediaTrack;
import dev.segswarm.player.SwarmStream;
import dev.segswarm.player.offline.OfflineLibrary;
import dev.segswarm.player.offline.StoreRequest;
import dev.segswarm.player.offline.Title;
import dev.segswarm.transport.RtcConfig;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletionStage;

/** Stores a film, and plays it without a network. */
public final class OfflineFilms {
  /** Your user interface. */
  public interface User {
    CompletionStage<Boolean> agreesToDownload(long bytes);
  }

  private OfflineFilms() {}

  public static void storeAndPlay(
      String tracker, RtcConfig rtc, String url, Path folder, User user, OutputStream decoder)
      throws IOException {
    // @start region=offline
    try (var library = OfflineLibrary.open(folder)) {
      var online = LoaderSettings.builder().trackerAnnounce(List.of(tracker)).rtcConfig(rtc);
      var request =
          StoreRequest.builder(url)
              .settings(online.build())
              .maxHeight(720)
              .sizeCheckAsync(user::agreesToDownload)
              .metadata("name", "Amélie")
              .build();
      Title title = library.enqueue(request).await();

      var offline = library.withTitles(LoaderSettings.builder().useP2P(false).build());
      try (var node = SwarmNode.start(offline);
          var stream = SwarmStream.open(node, title.offlineUrl()).join()) {
        stream.reader(MediaTrack.Kind.VIDEO).asInputStream().transferTo(decoder);
      }
    }
    // @end
  }
}
