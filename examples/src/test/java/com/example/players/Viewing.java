package com.example.players;

import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.player.SwarmStream;
import dev.segswarm.transport.RtcConfig;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntPredicate;
import org.freedesktop.gstreamer.Gst;

/**
 * Watches the {@link Clip} in one player, and prints what it saw as lines of {@code name=number}.
 * It is a process of its own, as each player loads native libraries and needs its environment.
 */
final class Viewing implements Screen.Watcher {
  private final Map<Integer, Set<Integer>> seenByWidth = new ConcurrentHashMap<>();
  private final AtomicLong soundBytes = new AtomicLong();
  private int showing = -1;

  /** Takes the player or {@code live}, the stream's URL and the tracker's. */
  public static void main(String[] args) {
    try {
      if (args[0].matches("live|gstreamer")) {
        // Its first start takes seconds, which must not pass between opening and playing.
        Gst.init();
      }
      var node =
          SwarmNode.builder()
              .trackerAnnounce(List.of(args[2]))
              .rtcConfig(RtcConfig.loopback())
              .build();
      if (args[0].equals("live")) {
        new Viewing().live(SwarmStream.open(node, args[1]).join());
      } else {
        new Viewing().onDemand(args[0], node, args[1]);
      }
      Runtime.getRuntime().halt(0);
    } catch (Exception | LinkageError e) {
      fail(e);
    }
  }

  static Void fail(Throwable cause) {
    cause.printStackTrace();
    Runtime.getRuntime().halt(1);
    return null;
  }

  @Override
  public synchronized void saw(int number, int width) {
    seenByWidth.computeIfAbsent(width, key -> ConcurrentHashMap.newKeySet()).add(number);
    showing = number;
    notifyAll();
  }

  private void onDemand(String player, SwarmNode node, String url) throws Exception {
    // As for a viewer who opens a title before pressing play. This loads no segment.
    var stream = SwarmStream.open(node, url).join();
    var met = new CountDownLatch(1);
    stream.onLoader(LoaderEvent.PeerConnect.class, event -> met.countDown());
    met.await();
    Screen screen =
        switch (player) {
          case "javafx" -> Screen.javaFx(node, url, this);
          case "vlc" -> Screen.vlc(node, url, this);
          default -> Screen.gStreamer(stream, this, soundBytes);
        };
    print("firstPicture", await(number -> number >= 0));
    await(number -> number >= 50);
    screen.setPaused(true);
    Thread.sleep(1000);
    int paused = await(number -> true);
    Thread.sleep(1500);
    print("picturesInPause", await(number -> true) - paused);
    screen.setPaused(false);
    await(number -> number >= 100);
    screen.seek(Duration.ofSeconds(7));
    print("pictureAfterSeek", await(number -> number < 100));
    await(number -> number >= Clip.PICTURES - 5);
    print("pictures", seenByWidth.get(Clip.WIDTH).size());
    print("bytesFromPeers", node.traffic().p2pBytes());
    print("bytesFromOrigin", node.traffic().httpBytes());
  }

  private void live(SwarmStream stream) throws InterruptedException {
    print("live", stream.isLive() ? 1 : 0);
    Screen.gStreamer(stream, this, soundBytes);
    int first = await(number -> number >= 0);
    await(number -> number >= first + 30);
    stream
        .select(
            stream.tracks().stream()
                .filter(track -> track.width() == Clip.WIDTH)
                .findAny()
                .orElseThrow())
        .join();
    int last = await(number -> number >= Clip.PICTURES - 5);
    print("firstPicture", first);
    print("picturesDue", last - first + 1);
    print("smallPictures", seenByWidth.getOrDefault(Clip.WIDTH / 2, Set.of()).size());
    print("largePictures", seenByWidth.getOrDefault(Clip.WIDTH, Set.of()).size());
    print("soundMillis", soundBytes.get() / 16);
  }

  /** The number of the picture on the screen, once it passes a test. */
  private synchronized int await(IntPredicate test) throws InterruptedException {
    while (!test.test(showing)) {
      wait();
    }
    return showing;
  }

  private static void print(String name, long value) {
    System.out.println(name + "=" + value);
  }
}
