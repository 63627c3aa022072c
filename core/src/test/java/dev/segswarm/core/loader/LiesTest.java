package dev.segswarm.core.loader;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.context.PeerMemory;
import dev.segswarm.core.internal.sim.Conduct;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Pieces;
import java.nio.ByteBuffer;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Lies among strangers, with no signer and no list; and signatures and lists that are wrong. */
class LiesTest {
  private static final String LIST = "http://origin.invalid/hashes.json";
  private final Rig rig = new Rig();

  @Test
  void aByteChangedOnItsWayIsNeverPlayedAndItsAuthorIsBanned() {
    Client vandal = rig.holder(6);
    Client client = rig.client().join(1);
    client.loadAll(rig.due(0, 1, ofSeconds(7)));

    vandal.host.setConduct(Conduct.CORRUPTING);
    for (int number = 1; number < 6; number++) {
      client.loadAll(rig.due(number, 1, ofSeconds(7)));
    }

    assertThat(client.tally().counts().peersBanned()).isOne();
    assertThat(client.peers()).isZero();
  }

  @Test
  void twoReceiptsThatDifferByOneByteAreSettledByOnePieceFromTheOrigin() {
    Client honest = rig.holder(20);
    rig.holder("flipped", 20, settings -> settings.spotChecks(false));
    Client client = rig.client().join(2);

    client.load(rig.due(0, 20, ofSeconds(20)));
    rig.until(() -> client.peers() == 1);

    assertThat(client.peerIds()).containsExactly(honest.id());
  }

  @Test
  void auditsFindALoneSourceThatChangesOneByteOfEachPiece() {
    rig.holder("speckled", 90, settings -> settings.cachedSegmentsCount(90));
    Client client = rig.client().join(1);

    for (int first = 0; first < 90 && client.peers() > 0; first += 10) {
      int goal = first + 10;
      client.load(rig.due(first, 10, ofSeconds(7)));
      rig.until(() -> client.loaded().size() >= goal);
    }

    assertThat(client.tally().counts().peersBanned()).isOne();
    assertThat(client.tally().counts().spotCheckBytes())
        .isLessThan(client.tally().p2pBytes() / 100);
  }

  @Test
  void aPeerThatPassedOnALieInGoodFaithKeepsItsPlace() {
    Client liar = rig.holder("other", 1, settings -> settings);
    Client relay = rig.client(settings -> settings.spotChecks(false)).join(1);
    relay.load(rig.due(0, 1, ofSeconds(7)));
    rig.until(() -> !relay.loaded().isEmpty());
    liar.node.close();
    Client client = rig.client().join(1);

    client.loadAll(rig.due(0, 1, ofSeconds(7)));

    assertThat(client.errors())
        .as("the origin's bytes showed the lie")
        .anyMatch(error -> error.code() == LoadException.Code.VALIDATION);

    assertThat(client.peerIds()).containsExactly(relay.id());
    assertThat(client.tally().counts().peersBanned()).isZero();
  }

  @Test
  void anAccusationThatTheOriginDoesNotBearOutCostsOnePieceAndBansNobody() {
    Client honest = rig.holder(4);
    ScriptedPeer accuser = ScriptedPeer.segswarm(rig);
    accuser.onFrame =
        (end, frame) -> {
          if (frame instanceof Frame.Probe probe) {
            int to = probe.offset() + probe.length();
            byte[] right = Rig.bytes((int) probe.number()).slice(probe.offset(), to).toArray();
            end.say(
                new Frame.Sample(probe.number(), Rig.SIZE, probe.offset(), ByteBuffer.wrap(right)));
          } else if (frame instanceof Frame.Receipt receipt) {
            end.say(new Frame.Accusation(receipt, 2));
          } else if (frame instanceof Frame.Wants
              && end.frames.stream().noneMatch(Frame.Receipt.class::isInstance)) {
            end.say(new Frame.Wants(List.of(1L, 2L, 3L), 0, 0, 10_000));
          }
        };
    Client client = rig.client().join(2);

    for (int number = 0; number < 4; number++) {
      client.loadAll(rig.due(number, 1, ofSeconds(7)));
      rig.run(ofSeconds(1));
    }

    assertThat(rig.fetched()).as("the first accusation alone is looked into").containsExactly(1);
    assertThat(client.peerIds()).contains(honest.id());
  }

  @Test
  void aSignatureForOtherContentUnderTheSameNamesCountsForNothing() throws Exception {
    KeyPair keys = KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
    rig.holder("other", 3, settings -> settings.signingKey(keys.getPrivate()));
    Client client = rig.client(settings -> settings.trustedKey(keys.getPublic())).join(1);

    client.loadAll(rig.due(0, 3, ofSeconds(7)));

    assertThat(client.tally().p2pBytes()).as("it was tried").isPositive();
    assertThat(client.tally().counts().peersBanned()).isZero();
  }

  @Test
  void aWrongEntryInTheHashListBansNobodyAndIsReported() {
    rig.documents.put(LIST, "{\"s0.ts\":\"" + "0".repeat(64) + "\"}");
    Client honest = rig.holder(1);
    Client client = rig.client(settings -> settings.hashList(LIST)).join(1);

    client.loadAll(rig.due(0, 1, ofSeconds(7)));

    assertThat(client.peerIds()).containsExactly(honest.id());
    assertThat(client.tally().counts().hashListErrors()).isOne();
  }

  @Test
  void whatPeersCanKeepInMemoryIsBounded() {
    int size = 120 << 20;
    ByteBuffer chunk = ByteBuffer.allocate(60_000);
    rig.documents.put(LIST, "{\"s0.ts\":\"" + "0".repeat(64) + "\"}");
    ScriptedPeer flooder = ScriptedPeer.segswarm(rig);
    flooder.onFrame =
        (end, frame) -> {
          if (frame instanceof Frame.Wants) {
            end.say(new Frame.Have(0, size, Pieces.WHOLE, false));
          } else if (frame instanceof Frame.Request request) {
            for (long rest = request.pieces(); rest != 0; rest &= rest - 1) {
              int piece = Long.numberOfTrailingZeros(rest);
              int to = Pieces.start(size, piece + 1);
              for (int at = Pieces.start(size, piece); at < to; at += chunk.limit()) {
                end.say(
                    new Frame.Data(
                        0, size, at, List.of(chunk.slice(0, Math.min(chunk.limit(), to - at)))));
              }
            }
          }
        };
    Client client = rig.client(settings -> settings.hashList(LIST)).join(1);

    client.loadAll(rig.due(0, 1, Duration.ofMinutes(10)));

    assertThat(client.tally().p2pBytes()).isBetween(PeerMemory.LIMIT, PeerMemory.LIMIT + (8 << 20));
  }
}
