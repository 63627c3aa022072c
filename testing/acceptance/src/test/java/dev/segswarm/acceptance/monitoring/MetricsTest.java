package dev.segswarm.acceptance.monitoring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.demo.Member;
import dev.segswarm.demo.Swarm;
import dev.segswarm.demo.TestStream;
import dev.segswarm.fixtures.Ports;
import dev.segswarm.gateway.SwarmMetrics;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MetricsTest {
  private final MeterRegistry registry = new SimpleMeterRegistry();

  @Test
  void metersFollowEachNodeAndLeaveWithTheirBinder() {
    try (Swarm swarm = Swarm.simulated(1).stream(TestStream.vod(10, 100_000))) {
      Member seeder = swarm.seeder();
      swarm.runFor(Duration.ofSeconds(5));
      Member viewer = swarm.viewer();
      SwarmMetrics ofSeeder = new SwarmMetrics(seeder.node(), Tags.of("node", "seeder"));
      ofSeeder.bindTo(registry);
      new SwarmMetrics(viewer.node(), Tags.of("node", "viewer")).bindTo(registry);
      assertThat(value("viewer", "offload")).isZero();

      swarm.runUntil(() -> viewer.played().toSeconds() >= 18);

      assertThat(value("seeder", "downloaded", "source", "origin")).isEqualTo(1_000_000);
      assertThat(value("seeder", "segments.held")).isEqualTo(10);
      assertThat(value("seeder", "uploaded")).isPositive().isEqualTo(seeder.bytesUploaded());
      assertThat(value("viewer", "downloaded", "source", "peers"))
          .isPositive()
          .isEqualTo(viewer.bytesFromPeers());
      assertThat(value("viewer", "offload")).isEqualTo(viewer.node().traffic().offload());
      assertThat(value("viewer", "segments.loaded")).isEqualTo(10);
      assertThat(value("viewer", "peers", "dialect", "2.3")).isEqualTo(1);
      assertThat(value("viewer", "peers", "dialect", "0.6")).isZero();
      assertThat(value("viewer", "links", "outcome", "opened")).isEqualTo(1);
      assertThat(value("viewer", "trackers", "state", "connected")).isEqualTo(1);
      assertThat(value("viewer", "webrtc.up")).isEqualTo(1);

      ofSeeder.close();
      assertThat(registry.getMeters())
          .isNotEmpty()
          .allMatch(meter -> meter.getId().getTag("node").equals("viewer"));
    }
  }

  @Test
  void proxyLoadsMicrometerOnlyWhenItIsScraped(@TempDir Path folder) {
    Path classes = folder.resolve("classes.log");
    int port = Ports.free();
    List<String> arguments = List.of("proxy", "--allow=127.0.0.1", "--no-p2p", "--port=" + port);
    List<String> command = new ArrayList<>(Segswarm.command(arguments));
    command.add(1, "-Xlog:class+load:file=" + classes);

    try (Server proxy = Server.start(command, Ports.LOOPBACK, port)) {
      assertThat(proxy.json("/dashboard/state.json").get("role").asText()).isEqualTo("proxy");
      assertThat(classes).content().contains("PageState").doesNotContain("io.micrometer");

      assertThat(proxy.get("/metrics").statusCode()).isEqualTo(200);
      assertThat(classes).content().contains("io.micrometer");
    }
  }

  private double value(String node, String name, String... tags) {
    var meter = registry.get("segswarm." + name).tag("node", node).tags(tags).meter();
    return meter.measure().iterator().next().getValue();
  }
}
