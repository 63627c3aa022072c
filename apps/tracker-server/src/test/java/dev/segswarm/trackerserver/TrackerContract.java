package dev.segswarm.trackerserver;

import static dev.segswarm.fixtures.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.segswarm.trackerserver.internal.net.SocketTiming;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What clients may rely on, whether they reach one node or different nodes of a cluster. */
abstract class TrackerContract extends Fixture {
  /** The port of the first, second or third node. */
  abstract int node(int index);

  static TrackerServer.Builder contractNode() {
    var usual = SocketTiming.DEFAULT;
    return tracker()
        .trustedProxies(List.of("127.0.0.1"))
        .timing(
            new SocketTiming(
                usual.handshake(),
                usual.idle(),
                usual.dead(),
                Duration.ofSeconds(3),
                usual.sweep()));
  }

  @Test
  void anOfferAndItsAnswerArriveUnchanged() throws Exception {
    TestSocket first = join(node(0));
    TestSocket second = connect(node(1));
    ObjectNode announce = Messages.announce(swarm, second.peerId, 1);
    ((ObjectNode) announce.at("/offers/0/offer")).putArray("future field").add(1.5).addNull();

    JsonNode reply = second.ask(announce);
    JsonNode offer = first.relayed();
    first.accept(offer);
    JsonNode answer = second.relayed();

    assertThat(reply.get("info_hash").asText()).isEqualTo(swarm);
    assertThat(reply.get("interval").asInt()).isEqualTo(120);
    assertThat(reply.get("incomplete").asInt()).isEqualTo(2);
    assertThat(offer.get("action").asText()).isEqualTo("announce");
    assertThat(offer.get("peer_id").asText()).isEqualTo(second.peerId);
    assertThat(offer.get("offer")).isEqualTo(announce.at("/offers/0/offer"));
    ObjectNode expected =
        Messages.answer(swarm, first.peerId, "", announce.at("/offers/0/offer_id").asText());
    assertThat(answer).isEqualTo(expected.without("to_peer_id"));
  }

  @Test
  void anAnswerFindsAPeerWhoseOfferCameAnotherWay() throws Exception {
    TestSocket first = join(node(0));
    TestSocket second = join(node(1));

    first.send(Messages.answer(swarm, first.peerId, second.peerId, Messages.id()));

    assertThat(second.relayed().get("peer_id").asText()).isEqualTo(first.peerId);
  }

  @Test
  void eachOfferGoesToADifferentPeerAndNoneToItsSender() throws Exception {
    var others = List.of(join(node(0)), join(node(1)), join(node(2)), join(node(0)));
    TestSocket sender = join(node(0));

    sender.announce(swarm, 10);

    var offerIds = new HashSet<String>();
    for (TestSocket other : others) {
      offerIds.add(other.relayed().get("offer_id").asText());
    }
    assertThat(offerIds).hasSize(4);
    assertThat(sender.count(swarm)).isEqualTo(5);
    assertThat(sender.drain()).isEmpty();
  }

  @Test
  void scrapeCountsSeedersViewersAndCompletions() throws Exception {
    TestSocket viewer = join(node(0));
    TestSocket finisher = join(node(1));
    TestSocket seeder = connect(node(2));
    seeder.ask(Messages.announce(swarm, seeder.peerId, 0).put("left", 0));
    finisher.ask(Messages.event(swarm, finisher.peerId, "completed"));
    finisher.ask(Messages.event(swarm, finisher.peerId, "completed"));
    finisher.announce(swarm, 0);
    String unknown = Messages.id();

    JsonNode files = viewer.ask(Messages.scrape(swarm, unknown, swarm)).get("files");

    assertThat(files).hasSize(2);
    assertThat(files.get(swarm)).hasToString("{\"complete\":2,\"incomplete\":1,\"downloaded\":1}");
    assertThat(files.get(unknown))
        .hasToString("{\"complete\":0,\"incomplete\":0,\"downloaded\":0}");
    JsonNode lone = viewer.ask(Messages.scrape().put("info_hash", swarm));
    assertThat(lone.get("files").get(swarm)).isEqualTo(files.get(swarm));
  }

  @Test
  void oneSocketCarriesManySwarmsAndPeerIdsAndTakesThemAllWithIt() throws Exception {
    TestSocket watcher = join(node(0));
    TestSocket busy = join(node(1));
    String otherSwarm = Messages.id();
    busy.ask(Messages.announce(swarm, Messages.id(), 0));
    busy.ask(Messages.announce(otherSwarm, Messages.id(), 0));
    busy.announce(otherSwarm, 0);

    JsonNode afterStop = busy.ask(Messages.event(otherSwarm, busy.peerId, "stopped"));

    assertThat(afterStop.get("incomplete").asInt()).isEqualTo(1);
    assertThat(watcher.count(swarm)).isEqualTo(3);
    busy.close();
    await().until(() -> watcher.count(swarm) == 1 && watcher.count(otherSwarm) == 0);
  }

  @Test
  void aSocketCannotTakeOverAnswerForOrRemoveAnothersPeerId() throws Exception {
    TestSocket owner = join(node(0));
    TestSocket impostor = connect(node(1));
    TestSocket third = join(node(2));

    assertThat(refusal(impostor.ask(Messages.announce(swarm, owner.peerId, 2)))).contains("in use");
    assertThat(
            refusal(
                impostor.ask(Messages.answer(swarm, owner.peerId, third.peerId, Messages.id()))))
        .contains("has not announced");
    impostor.ask(Messages.event(swarm, owner.peerId, "stopped"));

    assertThat(third.announce(swarm, 5).get("incomplete").asInt()).isEqualTo(2);
    assertThat(owner.relayed().get("peer_id").asText()).isEqualTo(third.peerId);
    assertThat(third.drain()).isEmpty();
    assertThat(impostor.drain()).isEmpty();
  }

  @Test
  void aPeerGetsItsIdBackFromItsOwnDeadSocket() throws Exception {
    TestSocket dead = join(node(0));
    dead.ignorePings();
    TestSocket other = join(node(2));
    TestSocket again = connect(node(1));

    JsonNode reply = again.ask(Messages.announce(swarm, dead.peerId, 1));

    assertThat(reply.get("incomplete").asInt()).isEqualTo(2);
    assertThat(dead.end()).isEqualTo("cut");
    JsonNode offer = other.relayed();
    other.accept(offer);
    assertThat(again.relayed().get("offer_id")).isEqualTo(offer.get("offer_id"));
  }

  @Test
  void aNewcomerMeetsTheSeederItsNeighboursAndAStranger() throws Exception {
    TestSocket seeder = connect(node(0), "X-Forwarded-For: 203.0.113.9");
    seeder.ask(Messages.announce(swarm, seeder.peerId, 0).put("left", 0));
    TestSocket site = crowd(node(1), "198.51.100.7", 2);
    TestSocket provider = crowd(node(2), "198.51.7.7", 50);
    TestSocket before = crowd(node(0), "192.0.2.1", 150);
    TestSocket after = crowd(node(1), "2001:db8::1", 150);
    TestSocket newcomer = join(node(2), "X-Forwarded-For: 198.51.100.200");

    newcomer.announce(swarm, 5);

    var sockets = List.of(seeder, site, provider, before, after);
    int[] got = new int[sockets.size()];
    await()
        .until(
            () -> {
              Arrays.setAll(got, i -> got[i] + sockets.get(i).drain().size());
              return Arrays.stream(got).sum() == 5;
            });
    assertThat(new int[] {got[0], got[1], got[2], got[3] + got[4]}).containsExactly(1, 2, 1, 1);
  }

  /** One socket with many peers. */
  TestSocket crowd(int port, String address, int peers) throws Exception {
    TestSocket socket = connect(port, "X-Forwarded-For: " + address);
    for (int i = 0; i < peers; i++) {
      socket.send(Messages.announce(swarm, Messages.id(), 0));
    }
    for (int i = 0; i < peers; i++) {
      assertThat(refusal(socket.reply())).isEmpty();
    }
    return socket;
  }
}
