package dev.segswarm.acceptance.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Server;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Patience;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A seeder of one version serves viewers of the other, who meet it on a tracker of their own. */
@Isolated
class ReleasedNodeTest {
  @ParameterizedTest
  @EnumSource
  void segmentsPassPlainAndSignedFrom(Version giver, @TempDir Path keys) {
    Version taker = giver.other();
    String key = keys.resolve("signer").toString();
    giver.run("keygen", key);
    try (HttpOrigin origin = new HttpOrigin();
        Server tracker = taker.serve(List.of("tracker"))) {
      String url = Film.publish(origin);
      List<String> swarm = List.of(url, "--tracker", tracker.webSocketUrl(), "--stun", "none");
      try (Server seeder = node(giver, "seed", swarm, "--signing-key", key + ".key")) {
        Patience.await("a full seeder")
            .until(() -> stat(seeder, "httpBytes") >= Film.SEGMENTS * Film.SEGMENT_BYTES);

        try (Server viewer = node(taker, "proxy", swarm, "--p2p-only", "--consume-only")) {
          watch(viewer);
          assertThat(stat(viewer, "httpBytes")).isZero();
        }
        try (Server viewer = node(taker, "proxy", swarm, "--trusted-key", key + ".pub")) {
          watch(viewer);
          assertThat(stat(viewer, "p2pBytes")).isGreaterThanOrEqualTo(Film.SEGMENT_BYTES);
          assertThat(stat(viewer, "peers")).isOne();
        }
      }
    }
  }

  private static Server node(Version version, String command, List<String> swarm, String... flags) {
    List<String> arguments = new ArrayList<>(swarm);
    arguments.add(0, command);
    return version.serve(arguments, flags);
  }

  /**
   * A segment that a player waits for may come from the origin, so this lets the rest come first.
   */
  private static void watch(Server viewer) {
    Patience.await("a peer").until(() -> stat(viewer, "peers") > 0);
    Film.watch(viewer, 1);
    Patience.await("a segment from the peer")
        .until(() -> stat(viewer, "p2pBytes") >= Film.SEGMENT_BYTES);
    Film.watch(viewer, Film.SEGMENTS);
  }

  private static long stat(Server node, String name) {
    return node.json("/stats.json").required(name).asLong();
  }
}
