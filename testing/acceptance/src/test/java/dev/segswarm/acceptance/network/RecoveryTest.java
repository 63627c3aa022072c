package dev.segswarm.acceptance.network;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Host;
import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.acceptance.support.TestNetwork;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.fixtures.Ports;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.awaitility.core.ConditionTimeoutException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Viewers of a live stream find their seeder again after an upset, without a restart. */
@Isolated
@Timeout(value = 5, unit = TimeUnit.MINUTES)
class RecoveryTest {
  private static final int WINDOW = 5;
  private static final int PORT = 8080;

  private final List<AutoCloseable> started = new ArrayList<>();
  private final long startedAt = System.nanoTime();
  private HttpOrigin origin;
  private Server tracker;
  private Server seeder;

  @AfterEach
  void stopSwarm() throws Exception {
    for (AutoCloseable each : started) {
      each.close();
    }
  }

  /** The three upsets come together, since each is mostly a wait for time-outs. */
  @Test
  void afterASuspensionACutNetworkAndAChangedAddress(@TempDir Path empty) {
    TestNetwork network = keep(new TestNetwork());
    origin = keep(HttpOrigin.serve(empty, TestNetwork.HUB)).generate("/live.m3u8", this::playlist);
    tracker = keep(Server.stockTracker(TestNetwork.HUB, Ports.free()));
    seeder = node(network.publicHost(), "seed");
    Host cutHost = network.publicHost();
    Host movingHost = network.publicHost();
    Server suspended = node(network.publicHost(), "proxy", "--consume-only");
    Server cut = node(cutHost, "proxy", "--consume-only");
    Server moving = node(movingHost, "proxy", "--consume-only");
    assertPlayFromTheSeeder(suspended, cut, moving);

    long windowPassed = published() + WINDOW;
    suspended.program().signal("STOP");
    cutHost.cut("");
    String address = "10.99.0.200";
    movingHost.shell(
        "ip -4 address flush dev eth0; ip address add %s/24 dev eth0; ip route add default via %s"
            .formatted(address, TestNetwork.HUB));
    Patience.await("the links to be given up, and the window to pass")
        .until(() -> stat(seeder, "peers") <= 1 && published() > windowPassed);
    suspended.program().signal("CONT");
    cutHost.restore();

    assertPlayFromTheSeeder(suspended, cut, new Server(moving.program(), address, PORT));
  }

  private Server node(Host on, String... command) {
    // IPv6 would carry a link across a change of the IPv4 address.
    on.shell("ip -6 address flush dev eth0");
    List<String> arguments = new ArrayList<>(List.of(command));
    arguments.add(origin.url("/live.m3u8"));
    arguments.addAll(List.of("--tracker", tracker.webSocketUrl(), "--stun", "none"));
    arguments.addAll(List.of("--bind", "0.0.0.0", "--port", String.valueOf(PORT)));
    return keep(Server.start(on.inside(Segswarm.command(arguments)), on.address(), PORT));
  }

  private void assertPlayFromTheSeeder(Server... viewers) {
    Map<Server, Long> enough = new HashMap<>();
    for (Server viewer : viewers) {
      enough.put(viewer, stat(viewer, "p2pBytes") + 3L * body(0).length());
    }
    try {
      Patience.await("current segments from the seeder")
          .until(
              () -> {
                enough
                    .entrySet()
                    .removeIf(
                        each ->
                            playNewest(each.getKey())
                                && stat(each.getKey(), "p2pBytes") >= each.getValue());
                return enough.isEmpty();
              });
    } catch (ConditionTimeoutException late) {
      throw new AssertionError("not playing from " + seeder + ": " + enough.keySet(), late);
    }
  }

  /** Plays the newest segment that the gateway lists, and says whether that is a current one. */
  private boolean playNewest(Server viewer) {
    HttpResponse<byte[]> playlist = viewer.get("/play");
    List<String> urls = text(playlist).lines().filter(line -> line.endsWith(".ts")).toList();
    if (playlist.statusCode() != 200 || urls.isEmpty()) {
      return false;
    }
    long first = Long.parseLong(text(playlist).replaceFirst("(?s).*SEQUENCE:(\\d+).*", "$1"));
    long sequence = first + urls.size() - 1;
    var segment = viewer.get(playlist.uri().resolve(urls.get(urls.size() - 1)).toString());
    if (segment.statusCode() != 200) {
      return false;
    }
    assertThat(text(segment)).isEqualTo(body(sequence));
    return sequence >= published() - WINDOW;
  }

  private long published() {
    return WINDOW + TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - startedAt);
  }

  private String playlist() {
    long first = published() - WINDOW;
    StringBuilder text = new StringBuilder("#EXTM3U\n#EXT-X-TARGETDURATION:1\n");
    text.append("#EXT-X-MEDIA-SEQUENCE:").append(first).append('\n');
    for (long i = first; i < first + WINDOW; i++) {
      long sequence = i;
      origin.generate("/" + sequence + ".ts", () -> body(sequence));
      text.append("#EXTINF:1,\n").append(sequence).append(".ts\n");
    }
    return text.toString();
  }

  private static String body(long sequence) {
    return "%09d ".formatted(sequence).repeat(5000);
  }

  private static long stat(Server node, String name) {
    return node.json("/stats.json").get(name).asLong();
  }

  private static String text(HttpResponse<byte[]> response) {
    return new String(response.body(), StandardCharsets.UTF_8);
  }

  private <T extends AutoCloseable> T keep(T resource) {
    started.add(0, resource);
    return resource;
  }
}
