package com.example.players;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.gateway.Gateway;
import java.io.IOException;
import java.time.Duration;
import javafx.scene.media.Media;
import javafx.scene.media.MediaPlayer;
import javafx.scene.media.MediaView;

/** JavaFX's own player behind a gateway. It plays HLS without encryption or separate audio. */
public final class JavaFxPlayer implements AutoCloseable {
  private final Gateway gateway;
  private final MediaPlayer player;

  /** Call it on JavaFX's thread. */
  public JavaFxPlayer(SwarmNode node, String url, MediaView view) throws IOException {
    // @start region=javafx
    gateway = Gateway.builder(node).stream(url).maxHeight(1080).start();
    player = new MediaPlayer(new Media(gateway.playUrl() + ".m3u8"));
    player.currentTimeProperty().addListener(changed -> report());
    player.currentRateProperty().addListener(changed -> report());
    view.setMediaPlayer(player);
    // @end
  }

  /** To play, pause and seek, as ever. */
  public MediaPlayer controls() {
    return player;
  }

  @Override
  public void close() {
    player.dispose();
    gateway.close();
  }

  private void report() {
    Duration position = Duration.ofMillis((long) player.getCurrentTime().toMillis());
    gateway.playhead(position, player.getCurrentRate());
  }
}
