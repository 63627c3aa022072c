package com.example.players;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.player.Seeder;
import dev.segswarm.trackerserver.TrackerServer;
import dev.segswarm.transport.RtcConfig;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The real players, with no screen or sound device. They play in real time, so all at once. */
@Timeout(240)
class PlayersTest {
  private static final Map<String, Process> PROCESSES = new HashMap<>();

  @TempDir static Path folder;
  private static Clip clip;
  private static TrackerServer tracker;
  private static final List<SwarmNode> SEEDERS = new ArrayList<>();

  @BeforeAll
  @Timeout(240)
  static void start() throws Exception {
    clip = new Clip(Files.createDirectory(folder.resolve("clip")));
    tracker = TrackerServer.builder().bind(InetAddress.getLoopbackAddress()).port(0).start();
    // With ALSA's own null device, JavaFX's clock races.
    Files.writeString(folder.resolve(".asoundrc"), "pcm.!default { type pulse }\n");
    String socket =
        "module-native-protocol-unix auth-anonymous=1 socket=" + folder.resolve("sound");
    run(
        "pulse",
        List.of("pulseaudio", "-n", "--exit-idle-time=-1", "-L", "module-null-sink", "-L", socket));
    // Each player has a swarm to itself, so that its one peer is the seeder.
    for (String player : List.of("javafx", "vlc", "gstreamer")) {
      String url = clip.url(player + "/ts.m3u8");
      SwarmNode seeder =
          SwarmNode.builder()
              .trackerAnnounce(List.of(tracker.url().toString()))
              .rtcConfig(RtcConfig.loopback())
              .cachedSegmentsBytes(clip.bytes() * 2)
              .build();
      SEEDERS.add(seeder);
      Seeder.start(seeder, List.of(url));
      while (seeder.traffic().httpBytes() < clip.bytes()) {
        Thread.sleep(50);
      }
      view(player, url);
    }
    view("live", clip.url("live.m3u8"));
  }

  @AfterAll
  static void stop() {
    for (Process process : PROCESSES.values()) {
      process.descendants().forEach(ProcessHandle::destroy);
      process.destroy();
      process.onExit().join();
    }
    SEEDERS.forEach(SwarmNode::close);
    tracker.close();
    clip.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"javafx", "vlc", "gstreamer"})
  void playsFromASeederAndPausesAndSeeks(String player) throws Exception {
    Map<String, Long> seen = outcome(player);

    String all = seen.toString();
    assertTrue(seen.get("bytesFromPeers") >= 0.9 * clip.bytes(), all + " of " + clip.bytes());
    assertTrue(seen.get("bytesFromOrigin") <= 0.1 * clip.bytes(), all + " of " + clip.bytes());
    // A busy machine makes players drop pictures, and JavaFX's can only be sampled.
    assertTrue(seen.get("pictures") >= 0.8 * Clip.PICTURES, all);
    assertEquals(0, seen.get("picturesInPause"), all);
    assertEquals(70, seen.get("pictureAfterSeek"), 15, all);
  }

  @Test
  void gStreamerPlaysLiveWithSeparateSoundAndAChangeOfQuality() throws Exception {
    Map<String, Long> seen = outcome("live");

    String all = seen.toString();
    long due = seen.get("picturesDue");
    assertEquals(1, seen.get("live"), all);
    assertTrue(seen.get("firstPicture") >= 40 && due >= 100, all);
    assertTrue(seen.get("smallPictures") >= 30 && seen.get("largePictures") >= 30, all);
    assertEquals(due, seen.get("smallPictures") + seen.get("largePictures"), 0.05 * due, all);
    assertEquals(due * 100, seen.get("soundMillis"), 2000, all);
  }

  @ParameterizedTest
  @ValueSource(strings = {"JavaFxPlayer", "VlcPlayer", "GStreamerPlayer"})
  void needsAtMostTenLinesThatNameSegswarm(String player) throws IOException {
    List<String> naming =
        Files.readAllLines(Path.of("src/main/java/com/example/players", player + ".java")).stream()
            .filter(line -> !line.strip().matches("(/\\*|\\*|//).*"))
            .filter(line -> line.matches(".*(segswarm|Swarm|[gG]ateway|\\bstream\\b).*"))
            .toList();

    assertTrue(naming.size() >= 3 && naming.size() <= 10, String.join("\n", naming));
  }

  private static void view(String player, String url) throws IOException {
    List<String> command = new ArrayList<>();
    if (player.equals("javafx")) {
      command.addAll(List.of("xvfb-run", "--auto-servernum"));
    }
    command.add(System.getProperty("java.home") + "/bin/java");
    command.addAll(List.of("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Dprism.order=sw"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Viewing.class.getName()));
    command.addAll(List.of(player, url, tracker.url().toString()));
    run(player, command);
  }

  private static void run(String name, List<String> command) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().put("HOME", folder.toString());
    builder.environment().put("XDG_RUNTIME_DIR", folder.toString());
    builder.environment().put("PULSE_SERVER", "unix:" + folder.resolve("sound"));
    PROCESSES.put(name, builder.redirectOutput(folder.resolve(name + ".log").toFile()).start());
  }

  private static Map<String, Long> outcome(String player) throws Exception {
    Process process = PROCESSES.get(player);
    boolean ended = process.waitFor(150, TimeUnit.SECONDS);
    String log = new String(Files.readAllBytes(folder.resolve(player + ".log")));
    assertTrue(ended && process.exitValue() == 0, log.substring(Math.max(0, log.length() - 4000)));
    Map<String, Long> seen =
        log.lines()
            .filter(line -> line.matches("\\w+=-?\\d+"))
            .map(line -> line.split("="))
            .collect(Collectors.toMap(pair -> pair[0], pair -> Long.valueOf(pair[1])));
    System.out.println(player + ": " + seen);
    return seen;
  }
}
