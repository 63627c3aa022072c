package com.example.players;

import dev.segswarm.player.MediaTrack.Kind;
import dev.segswarm.player.SwarmStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.freedesktop.gstreamer.Buffer;
import org.freedesktop.gstreamer.Bus;
import org.freedesktop.gstreamer.FlowReturn;
import org.freedesktop.gstreamer.Gst;
import org.freedesktop.gstreamer.Pipeline;
import org.freedesktop.gstreamer.elements.AppSrc;

/**
 * GStreamer fed in the same process, with no HTTP in between: one {@code appsrc} for each track.
 */
public final class GStreamerPlayer implements AutoCloseable {
  private static final String SOURCE = " appsrc block=true max-bytes=65536 name=";

  private final SwarmStream stream;
  private final String picture;
  private final String sound;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private final List<Thread> feeders = new ArrayList<>();
  private Pipeline pipeline;

  /** Starts to play into two sinks, such as {@code autovideosink} and {@code autoaudiosink}. */
  public GStreamerPlayer(SwarmStream stream, String videoSink, String audioSink) {
    this.stream = stream;
    picture = " ! queue ! videoconvert ! " + videoSink;
    sound = " ! queue ! audioconvert ! audioresample ! " + audioSink;
    start();
  }

  /** Completes at the end of the stream, or fails with what stopped it. */
  public CompletableFuture<Void> ended() {
    return ended;
  }

  /** To pause and to go on. A seek replaces it. */
  public Pipeline pipeline() {
    return pipeline;
  }

  /** A demuxer that is fed from outside cannot be flushed, so the pipeline is built anew. */
  public void seek(Duration position) throws InterruptedException {
    close();
    stream.seek(position);
    start();
  }

  @Override
  public void close() throws InterruptedException {
    feeders.forEach(Thread::interrupt);
    pipeline.stop();
    for (Thread feeder : feeders) {
      feeder.join();
    }
    feeders.clear();
    pipeline.dispose();
  }

  private void start() {
    boolean separateSound = stream.selected(Kind.AUDIO).isPresent();
    String video = SOURCE + "video ! decodebin name=main main." + picture;
    String audio = separateSound ? SOURCE + "audio ! decodebin" + sound : " main." + sound;
    pipeline = (Pipeline) Gst.parseLaunch(video + audio);
    pipeline.getBus().connect((Bus.EOS) source -> ended.complete(null));
    pipeline
        .getBus()
        .connect(
            (Bus.ERROR) (source, code, why) -> ended.completeExceptionally(new IOException(why)));
    pipeline.play();
    feed("video", stream.reader(Kind.VIDEO).asInputStream());
    if (separateSound) {
      feed("audio", stream.reader(Kind.AUDIO).asInputStream());
    }
  }

  private void feed(String name, InputStream track) {
    AppSrc source = (AppSrc) pipeline.getElementByName(name);
    Thread feeder = new Thread(() -> copy(track, source), "feed-" + name);
    feeders.add(feeder);
    feeder.start();
  }

  private void copy(InputStream track, AppSrc source) {
    byte[] chunk = new byte[16_384];
    try (track) {
      for (int count; (count = track.read(chunk)) >= 0; ) {
        Buffer buffer = new Buffer(count);
        buffer.map(true).put(chunk, 0, count);
        buffer.unmap();
        if (source.pushBuffer(buffer) != FlowReturn.OK) {
          return;
        }
      }
      source.endOfStream();
    } catch (IOException e) {
      if (!Thread.currentThread().isInterrupted()) {
        ended.completeExceptionally(e);
      }
    }
  }
}
