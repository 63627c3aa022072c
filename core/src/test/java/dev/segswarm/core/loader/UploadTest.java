package dev.segswarm.core.loader;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.Scheduling;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.wire.Hello;
import dev.segswarm.transport.internal.wire.PeerMessage;
import dev.segswarm.transport.internal.wire.WireCodec;
import dev.segswarm.transport.internal.wire.WireCodecs;
import dev.segswarm.transport.internal.wire.WireException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Sharing an uplink, in every dialect. */
class UploadTest {
  private final Rig rig = new Rig();

  @Test
  void oneNodeServesAllDialectsFromOneCopy() {
    RenditionId id =
        RenditionId.unshared("key")
            .sharedIn(Dialect.V0_6, "old", 0)
            .sharedIn(Dialect.V2_2, "mid", -700)
            .sharedIn(Dialect.V2_3, "new", -700);
    Client holder =
        rig.client(
            settings -> settings.dialects(EnumSet.allOf(Dialect.class)).cachedSegmentsCount(400));
    holder.loader.load(Rig.urgent("origin", 700, 300), id);
    rig.until(() -> holder.loaded().size() == 300);
    rig.requests.clear();

    for (Dialect dialect : Dialect.values()) {
      Client client =
          rig.client(
              s ->
                  s.dialects(Set.of(dialect))
                      .scheduling(Scheduling.PRIORITY)
                      .httpDownloadProbability(0));
      client.loader.load(Rig.queue(995, 5, 5), id);
      rig.until(() -> client.loaded().size() == 5);

      client.assertRightBytes();
      assertThat(client.status().peers())
          .extracting(NodeStatus.PeerStatus::dialect)
          .containsExactly(dialect);
    }
    assertThat(rig.fetched()).isEmpty();
  }

  @Test
  void twoPeersOfDialect06TradeBothWaysAtOnce() {
    UnaryOperator<SettingsBuilder<LoaderSettings>> old =
        s ->
            s.dialects(Set.of(Dialect.V0_6))
                .scheduling(Scheduling.PRIORITY)
                .uploadLimit(2_000_000)
                .httpDownloadProbability(0);
    Client one = rig.holder(4, old);
    Client other = rig.client(old);
    other.loadAll(Rig.urgent("origin", 4, 4));
    rig.requests.clear();

    one.load(Rig.queue(4, 4, 5));
    other.loadAll(Rig.queue(0, 4, 5));
    rig.until(() -> one.loaded().size() == 8);

    one.assertRightBytes();
    assertThat(rig.fetched()).isEmpty();
  }

  /** From version 3, P2P Media Loader drops a peer for a command that it does not know. */
  @ParameterizedTest
  @ValueSource(strings = {"-PM0203-", "-PM0300-", "-PM0400-"})
  void aStockPeerNeverSeesAMessageOfOurs(String client) throws WireException {
    ScriptedPeer stock = new ScriptedPeer(rig, client + "scriptedpeer", false);
    stock.onOpen = end -> end.say(new PeerMessage.Announcement(List.of(), List.of()));

    rig.client().join(1).loadAll(rig.due(0, 3, ofSeconds(3)));
    rig.run(ofSeconds(30));

    WireCodec codec = WireCodecs.create(Dialect.V2_3, Rig.SWARM, 65_535);
    List<PeerMessage> heard = new ArrayList<>();
    for (List<ByteBuffer> message : stock.end().messages) {
      heard.add(codec.decode(message));
    }
    assertThat(heard).hasOnlyElementsOfType(PeerMessage.Announcement.class).doesNotContainNull();
    assertThat(heard)
        .last()
        .isEqualTo(new PeerMessage.Announcement(List.of(0L, 1L, 2L), List.of()));
  }

  @Test
  void aPeerWithNoVersionInCommonIsSpokenToInTheStockDialect() {
    ScriptedPeer future = new ScriptedPeer(rig, "-SW0900-scriptedpeer", false);
    future.onOpen = end -> end.send(new Hello(7, 9).encode());

    Client client = rig.client().join(1);

    assertThat(client.status().peers())
        .extracting(NodeStatus.PeerStatus::extended)
        .containsExactly(false);
  }

  @ParameterizedTest
  @EnumSource(Scheduling.class)
  void theUploadLimitHoldsAndIsSharedFairly(Scheduling kind) {
    Client holder = rig.holder(20, settings -> settings.uploadLimit(8_000_000));
    List<Client> takers =
        IntStream.range(0, 4)
            .mapToObj(
                n -> rig.client(s -> s.consumeOnly(true).p2pOnly(true).scheduling(kind)).join(1))
            .toList();

    takers.forEach(taker -> taker.load(Rig.queue(0, 19, 2)));
    rig.run(ofSeconds(10));

    assertThat(holder.tally().uploadedBytes()).isBetween(8_500_000L, 10_200_000L);
    long fair = holder.tally().uploadedBytes() / 4;
    assertThat(takers)
        .allSatisfy(
            taker -> assertThat(taker.tally().p2pBytes()).isBetween(fair * 8 / 10, fair * 12 / 10));
  }

  @Test
  void aFullNodeSaysAbsentAtOnce() throws WireException {
    ScriptedPeer late = ScriptedPeer.stock(rig);
    rig.holder(1, settings -> settings.maxUploadPeers(1).uploadLimit(100_000));
    rig.client(settings -> settings.scheduling(Scheduling.PRIORITY))
        .join(2)
        .load(Rig.queue(0, 1, 5));
    rig.run(ofSeconds(1));
    ScriptedPeer.End link = late.ends.get(0);
    link.messages.clear();

    link.say(new PeerMessage.Request(0, 7, 0));
    rig.run(ofMillis(100));

    assertThat(WireCodecs.create(Dialect.V2_3, Rig.SWARM, 65_535).decode(link.messages.get(0)))
        .isEqualTo(new PeerMessage.Absent(0, 7));
  }

  @ParameterizedTest
  @EnumSource(Scheduling.class)
  void limitsAndConsumeOnlyCanBeChangedWhileRunning(Scheduling kind) {
    Client holder = rig.holder(10, settings -> settings.consumeOnly(true));
    Client client = rig.client(settings -> settings.p2pOnly(true).scheduling(kind)).join(1);
    client.load(Rig.queue(0, 10, 2));
    rig.run(ofSeconds(5));
    assertThat(client.tally().p2pBytes()).isZero();

    holder.node.setUploadLimit(800_000);
    holder.node.setConsumeOnly(false);
    rig.run(ofSeconds(5));
    assertThat(client.tally().p2pBytes()).isBetween(300_000L, 530_000L);

    holder.node.setUploadLimit(Long.MAX_VALUE);
    assertThat(rig.timeUntil(() -> client.loaded().size() == 10)).isLessThan(ofSeconds(3));
    assertThat(holder.loader.getSettings().consumeOnly()).isFalse();
  }

  @Test
  void peersThatNeverGiveComeLastWhenUploadIsScarce() {
    Client holder = rig.holder(24);
    holder.host.setUplink(150_000);
    Client leech = rig.client(settings -> settings.consumeOnly(true).p2pOnly(true)).join(1);
    List<Client> givers =
        IntStream.range(0, 3).mapToObj(n -> rig.client(s -> s.p2pOnly(true)).join(2)).toList();

    leech.load(rig.due(18, 6, ofMinutes(1)));
    IntStream.range(0, 3).forEach(n -> givers.get(n).load(rig.due(6 * n, 6, ofMinutes(1))));
    rig.run(ofSeconds(12));

    long given = givers.stream().mapToLong(giver -> giver.tally().p2pBytes()).sum();
    assertThat(leech.tally().p2pBytes()).isLessThan(given / givers.size() / 2);
  }
}
