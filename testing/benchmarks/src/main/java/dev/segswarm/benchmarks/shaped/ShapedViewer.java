package dev.segswarm.benchmarks.shaped;

import dev.segswarm.benchmarks.rig.Rig;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.demo.Member;
import dev.segswarm.demo.Swarm;
import dev.segswarm.demo.TestStream;
import dev.segswarm.demo.internal.media.Broadcast;
import dev.segswarm.demo.internal.media.Player;
import dev.segswarm.demo.internal.media.PlayerSettings;
import dev.segswarm.demo.internal.media.StreamContent;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * One viewer's process, with the same player as the simulator's viewers. It starts to play at the
 * first line of input, and answers every line with its figures.
 */
public final class ShapedViewer {
  /** What a viewer has been through. Times are in nanoseconds. */
  record Figures(long played, long stalled, long stalls, long wrong, long startup, long peers) {
    static Figures parse(String line) {
      long[] n = Arrays.stream(line.split(" ")).mapToLong(Long::parseLong).toArray();
      return new Figures(n[0], n[1], n[2], n[3], n[4], n[5]);
    }
  }

  private ShapedViewer() {}

  /** Takes the tracker's URL, the stream's, and whether to use peers. */
  public static void main(String[] arguments) throws IOException {
    var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    StreamContent programme = ShapedBenchmark.PROGRAMME;
    warmUp();
    try (SwarmNode node =
        Rig.node(URI.create(arguments[0])).useP2P(Boolean.parseBoolean(arguments[2])).build()) {
      System.out.println("ready");
      Player player = null;
      while (input.readLine() != null) {
        if (player == null) {
          Broadcast reference = new Broadcast(programme, System::nanoTime);
          player = new Player(node, arguments[1], reference, PlayerSettings.usual(programme));
          player.start(sequence -> {});
        }
        Player.Figures own = player.figures();
        System.out.printf(
            "%d %d %d %d %d %d%n",
            own.played(),
            own.stalled(),
            own.stalls(),
            own.wrongSegments(),
            own.startup(),
            node.traffic().peers());
      }
    }
  }

  /** The simulator counts no time for loading classes, so that is done before the start. */
  private static void warmUp() throws IOException {
    try (Swarm swarm = Swarm.local().stream(TestStream.vod(4, 500_000))) {
      Member viewer = swarm.viewer();
      swarm.runUntil(() -> viewer.bytesFromOrigin() >= 2_000_000);
    }
  }
}
