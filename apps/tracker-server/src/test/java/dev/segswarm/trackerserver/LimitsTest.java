package dev.segswarm.trackerserver;

import static dev.segswarm.fixtures.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.segswarm.trackerserver.internal.net.SocketTiming;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class LimitsTest extends Fixture {
  private static final Duration LONG = Duration.ofMinutes(5);
  private static final Duration SHORT = Duration.ofMillis(100);

  @Test
  void anOversizedMessageIsRefusedFromItsHeaderAlone() throws Exception {
    int port = start(tracker().maxMessageBytes(2000));
    TestSocket socket = join(port);

    socket.write(Arrays.copyOf(Frames.text("x".repeat(2001)), 8));

    assertThat(refusal(socket.reply())).contains("limit of 2000 bytes");
    assertThat(socket.end()).startsWith("1009").contains("2000");
    assertThat(stat(port, "peers")).isZero();
  }

  @Test
  void aLargeOfferWithinTheLimitIsRelayedWhole() throws Exception {
    int port = start(tracker());
    TestSocket receiver = join(port);
    ObjectNode announce = Messages.announce(swarm, Messages.id(), 1);
    ((ObjectNode) announce.at("/offers/0/offer")).put("sdp", "a=x\r\n".repeat(15_000));

    connect(port).send(announce);

    assertThat(receiver.relayed().get("offer")).isEqualTo(announce.at("/offers/0/offer"));
  }

  @Test
  void offersPastTheLimitAreDroppedWithAWarning() throws Exception {
    int port = start(tracker().maxOffers(2));
    for (int i = 0; i < 4; i++) {
      join(port);
    }

    JsonNode reply = connect(port).announce(swarm, 4);

    assertThat(reply.get("warning message").asText()).contains("limit of 2");
    assertThat(stat(port, "offers")).isEqualTo(2);
  }

  @Test
  void swarmsPerSocketAndPeersPerNodeAreLimitedWithoutHarmToThoseInside() throws Exception {
    int port = start(tracker().maxSwarmsPerSocket(2).maxPeers(3));
    TestSocket socket = join(port);
    socket.announce(Messages.id(), 0);
    String third = Messages.id();

    JsonNode reply = socket.announce(third, 0);

    assertThat(refusal(reply)).contains("limit of 2 swarms");
    assertThat(reply.get("info_hash").asText()).isEqualTo(third);
    assertThat(refusal(socket.ask(Messages.scrape(swarm, third, third)))).contains("2 swarms");
    assertThat(refusal(join(port).announce(third, 0))).contains("limit of 3 peers");
    assertThat(socket.announce(swarm, 0).get("incomplete").asInt()).isEqualTo(2);
  }

  @Test
  void aFloodIsCutOffButAnswersToOffersAreFree() throws Exception {
    int port = start(tracker().maxMessagesPerSecond(1));
    TestSocket seeder = join(port);
    for (int i = 0; i < 40; i++) {
      try (TestSocket newcomer = connect(port)) {
        newcomer.announce(swarm, 5);
        seeder.accept(seeder.relayed());
        assertThat(newcomer.relayed().has("answer")).isTrue();
      }
    }

    seeder.write(repeated(Frames.text(Messages.scrape(swarm)), 100));

    assertThat(seeder.end()).isEqualTo("1008 over the limit of 1 messages a second");
  }

  @Test
  void connectionsAreLimitedPerAddressAndInAll() throws Exception {
    int port =
        start(
            tracker()
                .maxConnectionsPerAddress(1)
                .maxConnections(3)
                .trustedProxies(List.of("127.0.0.0/8")));
    TestSocket first = connect(port);
    connect(port, "X-Forwarded-For: 2001:db8::1");

    assertThat(dial(port).response()).startsWith("HTTP/1.1 503").contains("limit of 1 conn");
    assertThat(dial(port, "X-Forwarded-For: 2001:db8::2").response()).contains("limit of 1 conn");
    connect(port, "X-Forwarded-For: 192.0.2.1");
    assertThat(dial(port, "X-Forwarded-For: 192.0.2.2").response()).contains("limit of 3 conn");
    assertThat(stat(port, "refusedConnections")).isEqualTo(3);
    first.close();
    await().until(() -> dial(port).response().startsWith("HTTP/1.1 101"));
  }

  @Test
  void aForwardedAddressIsIgnoredUnlessItsProxyIsTrusted() throws Exception {
    int port = start(tracker().maxConnectionsPerAddress(1));
    connect(port, "X-Forwarded-For: 192.0.2.1");

    assertThat(dial(port, "X-Forwarded-For: 192.0.2.2").response()).startsWith("HTTP/1.1 503");
  }

  @Test
  void theDefaultsAdmitACampusBehindOneAddressInASmallHeap() throws Exception {
    int port = keep(new NodeProcess(List.of("-Xmx48m"))).port();

    for (int i = 0; i < 5000; i++) {
      dial(port).send(Messages.announce(swarm, Messages.id(), 0));
    }

    await().until(() -> stat(port, "peers") == 5000);
  }

  @Test
  void unfinishedMessagesCannotFillASmallHeap() throws Exception {
    int port = keep(new NodeProcess(List.of("-Xmx48m"))).port();
    TestSocket bystander = join(port);
    byte[] unfinished = Arrays.copyOf(Frames.text("x".repeat(128_000)), 127_000);

    for (int i = 0; i < 600; i++) {
      try {
        dial(port).write(unfinished);
      } catch (IOException droppedAlready) {
        assertThat(stat(port, "droppedConnections")).isPositive();
      }
    }

    await().until(() -> stat(port, "droppedConnections") > 450);
    connect(port).announce(swarm, 1);
    assertThat(bystander.relayed().has("offer")).isTrue();
  }

  @Test
  void aFloodOfOffersCostsASlowClientOnlyThoseOffers() throws Exception {
    int port = start(tracker().timing(new SocketTiming(LONG, LONG, LONG, LONG, LONG)));
    TestSocket slow = flooded(port);

    assertThat(stat(port, "offers")).as("offers of 100 kB held for it").isLessThan(30);
    slow.listen().reply();
    assertThat(slow.count(swarm)).isEqualTo(2);
  }

  @Test
  void aClientThatStopsReadingIsDropped() throws Exception {
    int port =
        start(tracker().timing(new SocketTiming(LONG, LONG, LONG, LONG, Duration.ofMillis(500))));

    flooded(port);

    await().until(() -> stat(port, "droppedConnections") == 1 && stat(port, "peers") == 1);
  }

  /** A client that has read nothing yet, and has been sent 10 MB of offers. */
  private TestSocket flooded(int port) throws Exception {
    TestSocket receiver = dial(port);
    receiver.send(Messages.announce(swarm, receiver.peerId, 0));
    TestSocket sender = join(port);
    await().until(() -> sender.count(swarm) == 2);
    ObjectNode announce = Messages.announce(swarm, sender.peerId, 1);
    ((ObjectNode) announce.at("/offers/0/offer")).put("sdp", "x".repeat(100_000));
    for (int i = 0; i < 100; i++) {
      sender.ask(announce);
    }
    return receiver;
  }

  @Test
  void aSilentSocketIsPingedAndOnlyOneThatDoesNotAnswerIsDropped() throws Exception {
    int port =
        start(tracker().timing(new SocketTiming(LONG, SHORT, Duration.ofSeconds(3), LONG, SHORT)));
    TestSocket alive = join(port);
    TestSocket dead = join(port);

    dead.ignorePings();

    assertThat(dead.end()).isEqualTo("cut");
    assertThat(alive.pings()).isPositive();
    assertThat(alive.count(swarm)).isEqualTo(1);
  }

  @Test
  void aConnectionThatSendsNoRequestIsClosed() throws Exception {
    int port = start(tracker().timing(new SocketTiming(SHORT, LONG, LONG, LONG, LONG)));

    assertThat(keep(new Socket(InetAddress.getLoopbackAddress(), port)).getInputStream().read())
        .isEqualTo(-1);
  }

  private static byte[] repeated(byte[] frame, int times) {
    var all = new ByteArrayOutputStream();
    Collections.nCopies(times, frame).forEach(all::writeBytes);
    return all.toByteArray();
  }
}
