package com.example.players;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.player.QualityChooser;
import dev.segswarm.player.StreamOptions;
import dev.segswarm.player.SwarmStream;
import dev.segswarm.transport.RtcConfig;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import javafx.application.Platform;
import javafx.scene.Scene;
import javafx.scene.layout.StackPane;
import javafx.scene.media.MediaView;
import javafx.stage.Stage;
import org.freedesktop.gstreamer.Gst;
import uk.co.caprica.vlcj.factory.MediaPlayerFactory;
import uk.co.caprica.vlcj.player.base.MediaPlayer;
import uk.co.caprica.vlcj.player.base.MediaPlayerEventAdapter;

/**
 * Plays a stream to its end in a window: {@code Watch javafx|vlc|gstreamer URL TRACKER [STUN...]}.
 */
public final class Watch {
  private Watch() {}

  public static void main(String[] args) throws Exception {
    if (args.length < 3 || !List.of("javafx", "vlc", "gstreamer").contains(args[0])) {
      System.err.println("Usage: Watch javafx|vlc|gstreamer URL TRACKER [STUN...]");
      System.exit(2);
    }
    var rtc = RtcConfig.builder().stunServers(List.of(args).subList(3, args.length)).build();
    try (var node = SwarmNode.builder().trackerAnnounce(List.of(args[2])).rtcConfig(rtc).build()) {
      switch (args[0]) {
        case "javafx" -> inJavaFx(node, args[1]);
        case "vlc" -> inVlc(node, args[1]);
        default -> inGStreamer(node, args[1]);
      }
    }
    System.exit(0);
  }

  private static void inJavaFx(SwarmNode node, String url) {
    var ended = new CompletableFuture<Void>();
    Platform.startup(
        () -> {
          try {
            var view = new MediaView();
            var controls = new JavaFxPlayer(node, url, view).controls();
            controls.setOnEndOfMedia(() -> ended.complete(null));
            controls.setOnError(() -> ended.completeExceptionally(controls.getError()));
            var window = new Stage();
            window.setScene(new Scene(new StackPane(view), 960, 540));
            view.fitWidthProperty().bind(window.widthProperty());
            window.setOnHidden(event -> ended.complete(null));
            window.show();
            controls.play();
          } catch (Exception e) {
            ended.completeExceptionally(e);
          }
        });
    ended.whenComplete((nothing, failure) -> Platform.exit()).join();
  }

  private static void inVlc(SwarmNode node, String url) throws Exception {
    var ended = new CompletableFuture<Void>();
    MediaPlayer vlc = new MediaPlayerFactory().mediaPlayers().newMediaPlayer();
    vlc.events()
        .addMediaPlayerEventListener(
            new MediaPlayerEventAdapter() {
              @Override
              public void stopped(MediaPlayer source) {
                ended.complete(null);
              }
            });
    try (var player = new VlcPlayer(node, url, vlc)) {
      ended.join();
    }
  }

  private static void inGStreamer(SwarmNode node, String url) throws Exception {
    Gst.init();
    var options = StreamOptions.builder().quality(QualityChooser.standard()).build();
    try (var stream = SwarmStream.open(node, url, options).join();
        var player = new GStreamerPlayer(stream, "autovideosink", "autoaudiosink")) {
      player.ended().join();
    }
  }
}
