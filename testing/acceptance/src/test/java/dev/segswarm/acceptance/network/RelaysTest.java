package dev.segswarm.acceptance.network;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Host;
import dev.segswarm.acceptance.support.TestNetwork;
import dev.segswarm.core.HybridLoader;
import dev.segswarm.core.Segment;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.fixtures.SelfSigned;
import dev.segswarm.trackerserver.TrackerServer;
import dev.segswarm.transport.RtcConfig;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** TURN over TLS, and with credentials that a tracker hands out. */
@Isolated
class RelaysTest {
  @AutoClose private final TestNetwork network = new TestNetwork();
  @TempDir private Path folder;

  @Test
  void turnsTrustsTheJvmsRootsAndSaysSoWhenTheyDoNotFit() throws Exception {
    Host relay = network.publicHost();
    SelfSigned.context(folder, "ip:" + relay.address());
    String keys = folder.resolve("keys.p12").toString();
    String pem = folder.resolve("keys.pem").toString();
    relay.shell(
        "openssl pkcs12 -nodes -in %s -out %s -passin pass:%s"
            .formatted(keys, pem, SelfSigned.PASSWORD));
    Coturn.start(
        relay, folder, "--lt-cred-mech --user=alice:hunter2 --cert=%s --pkey=%1$s".formatted(pem));
    String url = "turns:alice:hunter2@" + relay.address();
    LinkEnd trusting = LinkEnd.on(network.publicHost(), keys, url, "relay-only");
    LinkEnd doubting = LinkEnd.on(network.publicHost(), url, "relay-only");
    LinkEnd other = LinkEnd.on(network.publicHost());

    trusting.connectTo(other);
    doubting.program().type("offer ");

    assertThat(other.heard("open")).startsWith(relay.address() + ":");
    assertThat(doubting.heard("closed")).contains("no TURN server granted a relay");
    Patience.await("the warning").until(() -> doubting.program().err().contains("cannot be used"));
    assertThat(doubting.program().err()).contains("turns:" + relay.address(), "certification path");
  }

  @Test
  void aNodeRelaysWithRenewedCredentialsAfterItsFirstHaveExpired() throws Exception {
    Host relay = network.publicHost();
    Coturn.start(relay, folder, "--no-tls --use-auth-secret --static-auth-secret=shared");
    Duration lifetime = Duration.ofSeconds(4);
    try (HttpOrigin origin = new HttpOrigin();
        TrackerServer tracker =
            TrackerServer.builder()
                .port(0)
                .turn(List.of("turn:" + relay.address()), "shared", lifetime)
                .start();
        HybridLoader early = relayed(tracker).build()) {
      Segment segment =
          Segment.builder("s", origin.put("/s.ts", new byte[100_000])).sequence(0).build();
      early.load(List.of(segment), "show");
      Patience.await("the first node's terms").until(() -> early.getSegment("s").isPresent());
      Instant expired = Instant.now().plus(lifetime).plusSeconds(2);
      Patience.await("their end").until(() -> Instant.now().isAfter(expired));

      try (HybridLoader late = relayed(tracker).p2pOnly(true).build()) {
        late.load(List.of(segment), "show");

        Patience.await("the segment").until(() -> late.getSegment("s").isPresent());
        assertThat(late.getDetails().peers()).singleElement().asString().contains(relay.address());
      }
    }
  }

  private static SettingsBuilder<HybridLoader> relayed(TrackerServer tracker) {
    return HybridLoader.builder()
        .operatorTracker(tracker.url().toString())
        .rtcConfig(RtcConfig.builder().relayOnly(true).expectsRelays(true).build());
  }
}
