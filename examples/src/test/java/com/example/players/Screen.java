package com.example.players;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.player.SwarmStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import javafx.animation.AnimationTimer;
import javafx.application.Platform;
import javafx.scene.Group;
import javafx.scene.Scene;
import javafx.scene.image.Image;
import javafx.scene.media.MediaView;
import javafx.stage.Stage;
import org.freedesktop.gstreamer.Sample;
import org.freedesktop.gstreamer.Structure;
import org.freedesktop.gstreamer.elements.AppSink;
import uk.co.caprica.vlcj.factory.MediaPlayerFactory;
import uk.co.caprica.vlcj.player.embedded.EmbeddedMediaPlayer;
import uk.co.caprica.vlcj.player.embedded.videosurface.callback.BufferFormat;
import uk.co.caprica.vlcj.player.embedded.videosurface.callback.BufferFormatCallbackAdapter;
import uk.co.caprica.vlcj.player.embedded.videosurface.callback.format.RV32BufferFormat;

/** One of the example players, with its pictures going to a counter instead of a window. */
interface Screen {
  /** Hears each picture that is shown. */
  interface Watcher {
    void saw(int number, int width);
  }

  void setPaused(boolean paused);

  void seek(Duration position) throws InterruptedException;

  static Screen javaFx(SwarmNode node, String url, Watcher watcher) {
    Platform.startup(() -> {});
    var started = new CompletableFuture<JavaFxPlayer>();
    Platform.runLater(
        () -> {
          try {
            var view = new MediaView();
            var window = new Stage();
            window.setScene(new Scene(new Group(view)));
            window.show();
            started.complete(new JavaFxPlayer(node, url, view));
            var controls = started.join().controls();
            controls.setOnError(() -> Viewing.fail(controls.getError()));
            controls.play();
            new AnimationTimer() {
              @Override
              public void handle(long now) {
                Image shot = view.snapshot(null, null);
                var pixels = shot.getPixelReader();
                int width = (int) shot.getWidth();
                if (width == Clip.WIDTH) {
                  watcher.saw(
                      Clip.numberOf(width, Clip.HEIGHT, (x, y) -> pixels.getArgb(x, y) & 0xff),
                      width);
                }
              }
            }.start();
          } catch (Exception e) {
            started.completeExceptionally(e);
          }
        });
    var controls = started.join().controls();
    return new Screen() {
      @Override
      public void setPaused(boolean paused) {
        Platform.runLater(paused ? controls::pause : controls::play);
      }

      @Override
      public void seek(Duration position) {
        Platform.runLater(() -> controls.seek(javafx.util.Duration.millis(position.toMillis())));
      }
    };
  }

  static Screen vlc(SwarmNode node, String url, Watcher watcher) throws Exception {
    var factory = new MediaPlayerFactory("--quiet", "--aout=adummy", "--no-osd");
    EmbeddedMediaPlayer vlc = factory.mediaPlayers().newEmbeddedMediaPlayer();
    var format =
        new BufferFormatCallbackAdapter() {
          @Override
          public BufferFormat getBufferFormat(int width, int height) {
            return new RV32BufferFormat(Clip.WIDTH, Clip.HEIGHT);
          }
        };
    vlc.videoSurface()
        .set(
            factory
                .videoSurfaces()
                .newVideoSurface(
                    format,
                    (player, planes, given) -> show(planes[0], Clip.WIDTH, Clip.HEIGHT, watcher),
                    true));
    var player = new VlcPlayer(node, url, vlc);
    return new Screen() {
      /** VLC's callbacks end if these are collected. */
      final Object[] inUse = {factory, player};

      @Override
      public void setPaused(boolean paused) {
        vlc.controls().setPause(paused);
      }

      @Override
      public void seek(Duration position) {
        vlc.controls().setTime(position.toMillis());
      }
    };
  }

  static Screen gStreamer(SwarmStream stream, Watcher watcher, AtomicLong soundBytes) {
    var player =
        new GStreamerPlayer(
            stream,
            "appsink name=picture caps=video/x-raw,format=BGRx",
            "appsink name=sound caps=audio/x-raw,format=S16LE,rate=8000,channels=1");
    player.ended().exceptionally(Viewing::fail);
    Runnable tap =
        () -> {
          var picture = (AppSink) player.pipeline().getElementByName("picture");
          var sound = (AppSink) player.pipeline().getElementByName("sound");
          drain(
              picture,
              (caps, bytes) ->
                  show(bytes, caps.getInteger("width"), caps.getInteger("height"), watcher));
          drain(sound, (caps, bytes) -> soundBytes.addAndGet(bytes.remaining()));
        };
    tap.run();
    return new Screen() {
      @Override
      public void setPaused(boolean paused) {
        if (paused) {
          player.pipeline().pause();
        } else {
          player.pipeline().play();
        }
      }

      @Override
      public void seek(Duration position) throws InterruptedException {
        player.seek(position);
        tap.run();
      }
    };
  }

  private static void drain(AppSink sink, BiConsumer<Structure, ByteBuffer> use) {
    Thread thread =
        new Thread(
            () -> {
              for (Sample sample; (sample = sink.pullSample()) != null; sample.dispose()) {
                use.accept(sample.getCaps().getStructure(0), sample.getBuffer().map(false));
                sample.getBuffer().unmap();
              }
            });
    thread.setDaemon(true);
    thread.start();
  }

  private static void show(ByteBuffer pixels, int width, int height, Watcher watcher) {
    watcher.saw(
        Clip.numberOf(width, height, (x, y) -> pixels.get(4 * (y * width + x)) & 0xff), width);
  }
}
