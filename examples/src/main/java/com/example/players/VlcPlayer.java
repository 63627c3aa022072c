package com.example.players;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.gateway.Gateway;
import java.io.IOException;
import java.time.Duration;
import uk.co.caprica.vlcj.player.base.MediaPlayer;
import uk.co.caprica.vlcj.player.base.MediaPlayerEventAdapter;

/** VLC behind a gateway. Its binding, vlcj, is under the GPL 3. */
public final class VlcPlayer extends MediaPlayerEventAdapter implements AutoCloseable {
  private final Gateway gateway;
  private final MediaPlayer player;
  private volatile Duration position = Duration.ZERO;

  /** Starts to play. Pause and seek through the player's own controls. */
  public VlcPlayer(SwarmNode node, String url, MediaPlayer player) throws IOException {
    this.player = player;
    gateway = Gateway.builder(node).stream(url).start();
    player.events().addMediaPlayerEventListener(this);
    player.media().play(gateway.playUrl().toString());
  }

  @Override
  public void timeChanged(MediaPlayer source, long millis) {
    position = Duration.ofMillis(millis);
    gateway.playhead(position, 1);
  }

  @Override
  public void paused(MediaPlayer source) {
    gateway.playhead(position, 0);
  }

  @Override
  public void close() {
    player.controls().stop();
    player.events().removeMediaPlayerEventListener(this);
    gateway.close();
  }
}
