package dev.segswarm.core.loader;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.segswarm.core.ByteRange;
import dev.segswarm.core.HybridLoader;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.LoaderEvent.PeerClose;
import dev.segswarm.core.LoaderEvent.PeerConnect;
import dev.segswarm.core.LoaderEvent.PieceBytesDownloaded;
import dev.segswarm.core.LoaderEvent.PieceBytesUploaded;
import dev.segswarm.core.LoaderEvent.SegmentLoaded;
import dev.segswarm.core.Segment;
import dev.segswarm.core.TransferMethod;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The loader's methods and events, with a queue of priorities. */
class QueueTest {
  private final Rig rig = new Rig();

  @Test
  void urgentSegmentsComeFromTheOriginAndTheRestFromAPeer() {
    Client holder = rig.holder(6);
    Client client = rig.client().join(1);

    client.loadAll(Rig.queue(0, 6, 0));

    assertThat(rig.fetched()).containsExactlyInAnyOrder(0, 1);
    for (SegmentLoaded event : client.events(SegmentLoaded.class)) {
      boolean urgent = event.segment().priority() <= 1;
      assertThat(event.peerId()).isEqualTo(urgent ? Optional.empty() : Optional.of(holder.id()));
      assertThat(event.loaded().downloadSpeed()).isPositive();
    }
  }

  @Test
  void piecesAddUpOnBothSides() {
    Client holder = rig.holder(3);
    Client client = rig.client().join(1);

    client.loadAll(Rig.queue(0, 3, 2));

    assertThat(
            client.events(PieceBytesDownloaded.class).stream()
                .filter(piece -> piece.method() == TransferMethod.P2P)
                .mapToInt(PieceBytesDownloaded::bytes)
                .sum())
        .isEqualTo(3 * Rig.SIZE);
    assertThat(
            holder.events(PieceBytesUploaded.class).stream()
                .mapToInt(PieceBytesUploaded::bytes)
                .sum())
        .isEqualTo(3 * Rig.SIZE);
    assertThat(client.node.traffic().offload()).isGreaterThan(0.99);
    assertThat(holder.node.traffic().uploadedBytes()).isEqualTo(3 * Rig.SIZE);
  }

  @Test
  void segmentsThatLeaveTheQueueAreAbortedOverHttpAndPeersAlike() {
    Client holder = rig.holder(4);
    holder.host.setUplink(40_000);
    Client client = rig.client().join(1);
    client.host.setDownlink(100_000);
    client.load(Rig.queue(0, 4, 0));
    rig.until(() -> client.tally().p2pBytes() > 0 && client.tally().httpBytes() > 1024);

    client.load(List.of());
    rig.run(ofSeconds(30));

    assertThat(client.aborted()).containsExactlyInAnyOrder(0, 1, 2, 3);
    assertThat(client.loaded()).isEmpty();
    assertThat(client.tally().httpBytes()).isLessThan(2L * Rig.SIZE);
    assertThat(client.tally().p2pBytes()).isLessThan(2L * Rig.SIZE);
  }

  @Test
  void aSegmentThatStaysInTheQueueKeepsItsTransfer() {
    Client client = rig.client();
    client.host.setDownlink(100_000);
    client.load(Rig.queue(0, 2, 0));
    rig.until(() -> client.tally().httpBytes() > 0);

    client.load(Rig.queue(1, 1, 0));
    rig.until(() -> !client.loaded().isEmpty());

    assertThat(client.aborted()).containsExactly(0);
    assertThat(rig.fetched()).containsExactly(0, 1);
  }

  @Test
  void anUrgentSegmentTakesTheSlotOfALaterOne() {
    Client client = rig.client(settings -> settings.simultaneousHttpDownloads(1));
    client.host.setDownlink(100_000);
    client.load(Rig.queue(5, 1, 1));
    rig.until(() -> client.tally().httpBytes() > 0);

    client.load(Rig.queue(4, 2, 0));
    rig.until(() -> client.loaded().size() == 2);

    assertThat(client.loaded()).containsExactly(4, 5);
    assertThat(client.aborted()).isEmpty();
    client.assertRightBytes();
  }

  @Test
  void aCachedSegmentIsFoundByIdAndNotLoadedAgain() {
    Client client = rig.holder(2);

    client.load(Rig.queue(0, 2, 0));
    rig.run(ofSeconds(5));

    assertThat(rig.requests).isEmpty();
    assertThat(client.loader.getSegment("s1").orElseThrow().data()).isEqualTo(Rig.bytes(1));
    assertThat(client.loader.getSegment("s1").orElseThrow().responseUrl())
        .contains(Rig.segment(1).build().url());
    assertThat(client.loader.getSegment("s2")).isEmpty();
  }

  @Test
  void segmentsWithoutASequenceAreSharedByTheirId() {
    List<Segment> plain =
        IntStream.range(0, 3)
            .mapToObj(n -> Segment.of("s" + n, "http://origin.invalid/s" + n))
            .toList();
    rig.client().loadAll(plain);
    Client client = rig.client().join(1);
    rig.requests.clear();

    client.loadAll(plain.stream().map(segment -> segment.toBuilder().priority(5).build()).toList());

    assertThat(rig.fetched()).isEmpty();
  }

  @Test
  void aByteRangeIsASegmentOfItsOwn() {
    Segment part = Rig.segment(0).range(ByteRange.ofLength(70_000, 90_000)).build();
    Client first = rig.client();
    first.load(List.of(part));
    Client second = rig.client().join(1);

    second.load(List.of(part.toBuilder().priority(5).build()));
    rig.until(() -> !second.loaded().isEmpty());

    assertThat(second.events(SegmentLoaded.class).get(0).data())
        .isEqualTo(Rig.bytes(0).slice(70_000, 160_000));
    assertThat(second.tally().p2pBytes()).isEqualTo(90_000);
    assertThat(second.tally().counts().peersBanned()).isZero();
  }

  @Test
  void peersAreReportedAsTheyComeAndGo() {
    Client holder = rig.holder(1);
    Client client = rig.client().join(1);
    assertThat(client.peerIds()).containsExactly(holder.id());

    holder.node.close();
    rig.until(() -> client.peers() == 0);
    rig.run(ofSeconds(1));

    assertThat(client.events(PeerConnect.class))
        .extracting(PeerConnect::id)
        .containsExactly(holder.id());
    assertThat(client.events(PeerClose.class)).containsExactly(new PeerClose(holder.id()));
  }

  @Test
  void aSwitchOfRenditionAbortsTheQueueAndKeepsTheOldPeersBriefly() {
    Client holder = rig.holder(1);
    Client client = rig.client(settings -> settings.httpDownloadProbability(0)).join(1);
    client.load(Rig.queue(7, 1, 5));

    client.loader.load(Rig.queue(0, 1, 0), "another");
    rig.run(ofSeconds(5));
    assertThat(client.aborted()).containsExactly(7);
    assertThat(rig.fetched()).containsExactly(0);
    assertThat(holder.peers()).isOne();

    rig.run(ofSeconds(10));
    assertThat(holder.peers()).isZero();
  }

  @Test
  void loadersOfOneNodeShareItsSocketAndItsTransfers() {
    Client client = rig.client();
    HybridLoader twin = client.node.loader().build();
    List<SegmentLoaded> heard = new ArrayList<>();
    twin.on(SegmentLoaded.class, heard::add);
    client.node.loader().build().load(List.of(), "audio");

    twin.load(Rig.queue(0, 1, 0), Rig.SWARM);
    client.loadAll(Rig.queue(0, 1, 0));

    assertThat(heard).hasSize(1);
    assertThat(rig.fetched()).containsExactly(0);
    assertThat(rig.network.tracker.sockets()).isOne();
  }

  @Test
  void aListenerThatThrowsOrWasRemovedHarmsNothing() {
    Client client = rig.client();
    List<LoaderEvent> heard = new ArrayList<>();
    client.loader.on(
        LoaderEvent.class,
        event -> {
          throw new IllegalStateException("a bug in the application");
        });
    client.loader.on(LoaderEvent.class, heard::add).close();

    client.loadAll(Rig.queue(0, 2, 0));

    assertThat(heard).isEmpty();
  }

  @Test
  void refusesTwoSegmentsUnderOneSequenceAndUseAfterDestroy() {
    Client client = rig.client();
    Segment impostor = Segment.builder("x", "http://origin.invalid/x").sequence(0).build();

    assertThatIllegalArgumentException()
        .isThrownBy(() -> client.load(List.of(Rig.segment(0).build(), impostor)))
        .withMessage("segment x has the same sequence as segment s0");
    client.loader.destroy();
    assertThatIllegalStateException()
        .isThrownBy(() -> client.load(List.of()))
        .withMessageContaining("destroyed");
  }
}
