package dev.segswarm.core.loader;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.NodeStatus.TrackerStatus.State;
import dev.segswarm.core.internal.sim.NetworkConditions;
import dev.segswarm.core.internal.sim.SimulatedNetwork;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Finding peers, and keeping the right ones. */
class DiscoveryTest {
  private final Rig rig = new Rig();

  @Test
  void peersThatOfferToEachOtherAtOnceEndWithOneLink() {
    List<Client> swarm = IntStream.range(0, 6).mapToObj(n -> rig.client()).toList();

    swarm.forEach(client -> client.load(List.of()));
    rig.run(ofMinutes(1));

    assertThat(swarm)
        .allSatisfy(
            client ->
                assertThat(client.host.openResources()).isEqualTo(client.peers()).isEqualTo(5));
  }

  @Test
  void loadingGoesOnWhileTheTrackerIsDownAndPeersMeetWhenItReturns() {
    rig.network.tracker.setUp(false);
    Client one = rig.client();
    Client other = rig.client().join(0);
    one.load(rig.due(0, 3, ofMinutes(1)));

    assertThat(rig.timeUntil(() -> one.loaded().size() == 3)).isLessThan(ofSeconds(1));
    assertThat(one.status().trackers().get(0).state()).isEqualTo(State.UNREACHABLE);

    rig.network.tracker.setUp(true);
    assertThat(rig.timeUntil(() -> other.peers() == 1)).isLessThan(ofSeconds(6));
  }

  @Test
  void aRefusalIsReportedWithItsReason() {
    rig.network.tracker.refuse("unregistered torrent");
    Client client = rig.client().join(0);

    assertThat(client.status().trackers())
        .containsExactly(
            new NodeStatus.TrackerStatus(
                SimulatedNetwork.TRACKER_URL, State.REFUSING, "unregistered torrent"));

    rig.network.tracker.refuse(null);
    rig.until(() -> client.status().trackers().get(0).state() == State.CONNECTED);
  }

  @Test
  void aLoneViewerAnnouncesAtTheTrackersIntervalAndSaysWhenItLeaves() {
    List<TrackerRequest.Announce> heard = new ArrayList<>();
    rig.network.tracker.observe(request -> heard.add((TrackerRequest.Announce) request));
    Client client = rig.client().join(0);

    rig.run(ofMinutes(5));
    client.node.close();
    rig.run(ofSeconds(1));

    assertThat(heard)
        .extracting(announce -> announce.event().name())
        .containsExactly("STARTED", "UPDATE", "UPDATE", "STOPPED");
    assertThat(client.host.mostLinks).isZero();
  }

  @Test
  void offersThatLeadNowhereAreBoundedAndExpire() {
    Rig walled =
        new Rig(
            1, new NetworkConditions(40 * MILLI, 40 * MILLI, 1, 40 * MILLI, 40 * MILLI, Rig.FAST));
    IntStream.range(0, 40)
        .forEach(n -> walled.client(settings -> settings.peerRequestsPerAnnounce(0)).join(0));
    Client client = walled.client().join(0);

    walled.run(ofMinutes(5));

    assertThat(client.host.mostLinks).isBetween(10, 40);
    assertThat(client.status().counts().linksFailed()).isPositive();
    walled.until(() -> client.host.openResources() == 0);
  }

  @Test
  void maxPeersHoldsAndNewcomersStillGetIn() {
    List<Client> swarm = new ArrayList<>();
    for (int i = 0; i < 60; i++) {
      swarm.add(rig.client(settings -> settings.maxPeers(8)).join(Math.min(i, 2)));
      assertThat(swarm).allMatch(client -> client.peers() <= 8);
    }
    rig.run(ofSeconds(30));

    assertThat(swarm).allMatch(client -> client.peers() >= 4);
  }

  @Test
  void maxConnectionsCoversOpenAndPendingLinksOfAllSwarms() {
    for (int i = 0; i < 12; i++) {
      rig.client().loader.load(List.of(), i % 2 == 0 ? "video" : "audio");
    }
    Client client = rig.client(settings -> settings.maxConnections(7));

    client.loader.load(List.of(), "video");
    client.node.loader().build().load(List.of(), "audio");
    rig.run(ofMinutes(2));

    assertThat(client.host.mostLinks).isEqualTo(7);
    assertThat(client.status().swarms()).allMatch(swarm -> swarm.peers() > 0);
  }

  @Test
  void uselessPeersAreReplacedUntilOneHasWhatIsNeeded() {
    IntStream.range(0, 40).forEach(n -> rig.client(settings -> settings.maxPeers(8)).join(0));
    Client client = rig.client(settings -> settings.maxPeers(8)).join(5);
    rig.run(ofSeconds(20));
    Client holder = rig.holder(1, settings -> settings.peerRequestsPerAnnounce(0));

    client.loadAll(rig.due(0, 1, ofMinutes(3)));

    assertThat(client.peerIds()).contains(holder.id());
    assertThat(rig.fetched()).isEmpty();
  }

  @Test
  void aNetworkThatWasCutAndRestoredIsRejoined() {
    Client holder = rig.holder(2);
    Client client = rig.client().join(1);
    client.host.setOnline(false);
    rig.until(() -> client.peers() == 0 && holder.peers() == 0);

    client.host.setOnline(true);
    client.join(1).loadAll(rig.due(0, 2, ofSeconds(5)));

    assertThat(rig.fetched()).isEmpty();
  }
}
