package dev.segswarm.core.loader;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.internal.sim.NetworkConditions;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.PeerMessage;
import dev.segswarm.transport.internal.wire.Pieces;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** A peer that passes a limit loses its link, and the loader goes on. */
class PeerLimitsTest {
  private final Rig rig = new Rig();

  @Test
  void unrequestedData() {
    assertDropped(
        ScriptedPeer.segswarm(rig),
        6,
        end -> end.say(new Frame.Data(0, Rig.SIZE, 0, Rig.bytes(0).buffers())));
  }

  @Test
  void unrequestedDataInTheStockDialect() {
    assertDropped(
        ScriptedPeer.stock(rig), 6, end -> end.say(new PeerMessage.Data(Rig.bytes(0).buffers())));
  }

  @Test
  void aClaimedSizeOverTheLimit() {
    assertDropped(
        ScriptedPeer.segswarm(rig),
        1,
        end -> end.say(new Frame.Have(0, Integer.MAX_VALUE, 1, false)));
  }

  @Test
  void aClaimedSizeOverTheLimitInTheStockDialect() {
    assertDropped(
        ScriptedPeer.stock(rig), 1, end -> end.say(new PeerMessage.DataFollows(0, 1, 1L << 40)));
  }

  @Test
  void aFloodOfMessages() {
    assertDropped(ScriptedPeer.segswarm(rig), 3000, end -> end.say(new Frame.Ready()));
  }

  @Test
  void aFloodInTheStockDialect() {
    assertDropped(ScriptedPeer.stock(rig), 6000, end -> end.say(new PeerMessage.Cancel(0, 1)));
  }

  @Test
  void aMalformedFrame() {
    assertDropped(
        ScriptedPeer.segswarm(rig),
        1,
        end -> end.send(List.of(ByteBuffer.wrap(new byte[] {3, 50, 1}))));
  }

  @Test
  void aPeerIdStaysText() {
    ScriptedPeer odd = new ScriptedPeer(rig, "-XX<b>\n\u001b\u00ff01234567890", false);
    odd.onOpen = end -> {};

    assertThat(rig.client().join(1).peerIds()).containsExactly("-XX%3Cb%3E%0A%1B%FF01234567890");
  }

  @Property(tries = 60, seed = "7")
  void noSequenceOfFramesBreaksALoadOrSlipsInAWrongByte(@ForAll long seed) {
    Rig own = new Rig(seed, NetworkConditions.EVEN);
    Random random = new Random(seed);
    ScriptedPeer chaos = ScriptedPeer.segswarm(own);
    Client client = own.client().join(1);
    client.load(own.due(0, 4, ofSeconds(2)));

    for (int i = 0; i < 300; i++) {
      chaos.end().say(randomFrame(random));
      own.run(ofMillis(random.nextInt(40)));
    }

    own.until(() -> client.loaded().size() >= 4);
    client.assertRightBytes();
  }

  private static Frame randomFrame(Random random) {
    long number = random.nextInt(5);
    int size =
        List.of(0, 1, 40_000, Rig.SIZE, Rig.SIZE, Rig.SIZE, 5_000_000).get(random.nextInt(7));
    long pieces = random.nextBoolean() ? Pieces.WHOLE : random.nextLong();
    return switch (random.nextInt(12)) {
      case 0, 1, 2 -> new Frame.Have(number, size, pieces, random.nextBoolean());
      case 3 -> new Frame.Request(number, pieces, random.nextInt(5000));
      case 4 -> new Frame.Refuse(number, pieces);
      case 5 -> new Frame.Wants(List.of(number), random.nextInt(4), random.nextInt(4), 0);
      case 6 -> random.nextInt(4) == 0 ? new Frame.Reset() : new Frame.Withdraw(number);
      case 7 -> new Frame.Probe(number, random.nextInt(2 * Rig.SIZE), random.nextInt(1024));
      case 8 -> new Frame.Ack(random.nextInt(Rig.SIZE));
      case 9 -> new Frame.Ready();
      default -> {
        int total = Math.max(size, 1);
        int offset = Pieces.start(total, random.nextInt(Pieces.count(total)));
        int length = Math.min(total - offset, 1 + random.nextInt(random.nextBoolean() ? 50 : 9000));
        yield new Frame.Data(number, total, offset, Rig.bytes(99).slice(0, length).buffers());
      }
    };
  }

  private void assertDropped(ScriptedPeer peer, int times, Consumer<ScriptedPeer.End> offence) {
    Client client = rig.client().join(1);

    IntStream.range(0, times).forEach(n -> offence.accept(peer.end()));
    rig.run(ofSeconds(30));

    assertThat(peer.ends).allMatch(end -> end.closed);
    client.loadAll(Rig.queue(0, 1, 0));
  }
}
