package dev.segswarm.core.loader;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderEvent.SegmentError;
import dev.segswarm.core.Scheduling;
import dev.segswarm.core.SegmentValidator;
import dev.segswarm.core.internal.jvm.JdkCrypto;
import dev.segswarm.core.internal.sim.Conduct;
import dev.segswarm.core.internal.sim.OriginServer;
import dev.segswarm.core.internal.verify.SignedDigests;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Frame;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whose bytes are believed, and who is blamed. */
class TrustTest {
  private static final String LIST = "http://origin.invalid/hashes.json";

  private final Rig rig = new Rig();

  @ParameterizedTest
  @CsvSource({"other,DEADLINE", "other,PRIORITY", "longer,DEADLINE", "longer,PRIORITY"})
  void anotherStreamInTheSameSwarmNeverMixesIn(String host, Scheduling peerKind) {
    rig.holder(host, 5, settings -> settings.scheduling(peerKind));
    Client client = rig.client().join(1);

    client.loadAll(rig.due(0, 5, ofSeconds(10)));
    rig.run(ofMinutes(5));

    assertThat(client.tally().counts().peersBanned()).isOne();
    assertThat(client.peers()).as("it is kept out").isZero();
  }

  @Test
  void withoutSpotChecksItWould() {
    rig.holder("other", 1, settings -> settings);
    Client client = rig.client(settings -> settings.spotChecks(false)).join(1);

    client.load(rig.due(0, 1, ofSeconds(10)));
    rig.until(() -> !client.loaded().isEmpty());

    assertThat(client.loader.getSegment("s0").orElseThrow().data()).isNotEqualTo(Rig.bytes(0));
  }

  @Test
  void aSegmentFromTheOriginExposesAWrongPeerAtNoCost() {
    rig.holder("other", 1, settings -> settings);
    Client client = rig.client().join(1);

    client.loadAll(Rig.queue(0, 1, 0));
    rig.run(ofSeconds(1));

    assertThat(client.peers()).isZero();
    assertThat(client.tally().counts().spotChecks()).isZero();
  }

  @Test
  void oneSampleVouchesForManyPeersAndLaterChecksStayRare() {
    List<Client> holders =
        IntStream.range(0, 6)
            .mapToObj(n -> rig.holder(200, s -> s.cachedSegmentsCount(200)))
            .toList();
    Client client = rig.client().join(6);

    for (int first = 0; first < 200; first += 10) {
      client.loadAll(rig.due(first, 10, ofSeconds(7)));
    }

    assertThat(rig.fetchedInBulk()).isEmpty();
    assertThat(holders)
        .filteredOn(holder -> holder.tally().uploadedBytes() > 0)
        .hasSizeGreaterThan(3);
    assertThat(client.tally().counts().spotChecks()).isBetween(5L, 20L);
    assertThat(client.tally().counts().spotCheckBytes())
        .as("the stated cost of audits and samples")
        .isLessThan(200L * Rig.SIZE * 4 / 1000);
  }

  @Test
  void aPeerThatTurnsWrongLaterIsCaughtAndItsSegmentsLeaveTheCache() {
    Client turncoat = rig.client(settings -> settings.cachedSegmentsCount(100));
    turncoat.load(
        Stream.concat(Rig.urgent("origin", 0, 3).stream(), Rig.urgent("other", 3, 57).stream())
            .toList());
    rig.until(() -> turncoat.loaded().size() == 60);
    Client client = rig.client(settings -> settings.cachedSegmentsCount(100)).join(1);

    for (int number = 0; number < 60; number++) {
      client.load(rig.due(number, 1, ofSeconds(7)));
      rig.run(ofSeconds(2));
    }

    assertThat(client.tally().counts().peersBanned()).isOne();
    for (int number = 0; number < 60; number++) {
      SegmentBytes right = Rig.bytes(number);
      client
          .loader
          .getSegment("s" + number)
          .ifPresent(kept -> assertThat(kept.data()).isEqualTo(right));
    }
  }

  @Test
  void aCheckThatTheOriginNeverAnswersCostsNoDeadlineAndClearsNoWrongByte() {
    rig.holder("other", 3, settings -> settings);
    rig.fault = (seen, answer) -> seen.isSample() ? answer.with(OriginServer.Flaw.HANGS) : answer;
    Client client = rig.client().join(1);

    client.load(rig.due(0, 3, ofSeconds(4)));

    assertThat(rig.timeUntil(() -> client.loaded().contains(0))).isLessThan(ofSeconds(4));
    assertThat(rig.timeUntil(() -> client.loaded().size() == 3)).isLessThan(ofSeconds(4));
    assertThat(rig.requests).anyMatch(Rig.Seen::isSample);
    client.assertRightBytes();
  }

  @Test
  void whatTheOriginRefusesAViewerPeersDoNotGiveIt() {
    rig.holder(1);
    rig.fault = (seen, answer) -> OriginServer.Answer.status(403);
    Client client = rig.client().join(1);

    client.load(rig.due(0, 1, ofSeconds(10)));
    rig.run(ofSeconds(5));

    assertThat(client.loaded()).isEmpty();
    assertThat(client.errors())
        .anyMatch(error -> error.status().orElse(0) == 403 && !error.willRetry());
  }

  @Test
  void aValidatorsRejectionIsNeitherStoredNorSharedAndReachesTheListener() {
    Client picky =
        rig.client(
            s ->
                s.segmentValidator(
                    (segment, data, method, peer) ->
                        CompletableFuture.failedFuture(new IOException("bad marker"))));
    Client other = rig.client(settings -> settings.p2pOnly(true)).join(0);
    picky.join(1).load(Rig.queue(0, 1, 0));
    other.load(Rig.queue(0, 1, 5));

    rig.run(ofSeconds(5));

    assertThat(picky.loaded()).isEmpty();
    assertThat(picky.loader.getSegment("s0")).isEmpty();
    assertThat(other.tally().p2pBytes()).isZero();
    assertThat(picky.errors().get(0)).hasRootCauseMessage("bad marker");
    assertThat(picky.errors().get(0).code()).isEqualTo(LoadException.Code.VALIDATION);
  }

  @Test
  void aValidatorHearsWhoSentTheBytesAndItsRejectionDropsThatPeer() {
    Client liar = rig.holder("flipped", 1, settings -> settings);
    List<String> calls = new ArrayList<>();
    SegmentValidator validator =
        (segment, data, method, peer) -> {
          calls.add(method + " " + peer.orElse("-"));
          if (!data.equals(Rig.bytes(0))) {
            throw new IllegalArgumentException("wrong");
          }
          return CompletableFuture.completedFuture(null);
        };
    Client client = rig.client(settings -> settings.segmentValidator(validator)).join(1);

    client.loadAll(rig.due(0, 1, ofSeconds(10)));

    assertThat(calls).containsExactly("P2P " + liar.id(), "HTTP -");
    assertThat(client.events(SegmentError.class).get(0).peerId()).contains(liar.id());
    assertThat(client.peers()).isZero();
  }

  @Test
  void aHashListCatchesOneChangedByteAndBlamesTheRightPeerOfSeveral() {
    list(20);
    Client honest = rig.holder(20, settings -> settings.spotChecks(false));
    Client liar = rig.holder("flipped", 20, settings -> settings.spotChecks(false));
    Client client = rig.client(settings -> settings.hashList(LIST)).join(2);

    for (int number = 0; number < 20; number++) {
      client.loadAll(rig.due(number, 1, ofSeconds(7)));
    }

    assertThat(liar.tally().uploadedBytes()).isPositive();
    assertThat(client.peerIds()).containsExactly(honest.id());
    assertThat(rig.fetched()).hasSizeLessThanOrEqualTo(3);
  }

  @Test
  void segmentsThatTheListLacksComeFromTheOriginUntilItCatchesUp() {
    list(1);
    rig.holder(3);
    Client client = rig.client(settings -> settings.hashList(LIST)).join(1);
    client.loadAll(rig.due(0, 2, ofSeconds(7)));
    assertThat(rig.fetched()).containsExactly(1);

    list(3);
    rig.run(ofSeconds(30));
    client.loadAll(rig.due(2, 1, ofSeconds(7)));

    assertThat(rig.fetched()).containsExactly(1);
  }

  @Test
  void signaturesAreCheckedPieceByPieceAndPassedOn() throws Exception {
    KeyPair keys = KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
    Client signer = rig.holder(3, settings -> settings.signingKey(keys.getPrivate()));
    Client first = rig.client(settings -> settings.trustedKey(keys.getPublic())).join(1);
    first.loadAll(rig.due(0, 3, ofSeconds(7)));
    signer.node.close();
    Client vandal = rig.client(settings -> settings.trustedKey(keys.getPublic())).join(1);
    vandal.loadAll(rig.due(0, 3, ofSeconds(7)));
    vandal.host.setConduct(Conduct.CORRUPTING);
    Client client = rig.client(settings -> settings.trustedKey(keys.getPublic())).join(2);

    client.loadAll(rig.due(0, 3, ofSeconds(7)));

    assertThat(rig.requests)
        .as("one sample for each viewer")
        .hasSize(3)
        .allMatch(Rig.Seen::isSample);
    assertThat(client.peerIds()).containsExactly(first.id());
  }

  @Test
  void digestsUnderAnotherKeyOrForAnotherSegmentAreRefused() throws Exception {
    KeyPair keys = KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
    KeyPair forged = KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
    Frame.Signed ofNext =
        SignedDigests.sign(JdkCrypto.INSTANCE, keys.getPrivate(), Rig.SWARM, 1, Rig.bytes(1), 0);
    for (Frame.Signed bad :
        List.of(
            SignedDigests.sign(
                JdkCrypto.INSTANCE, forged.getPrivate(), Rig.SWARM, 0, Rig.bytes(1), 0),
            SignedDigests.sign(
                JdkCrypto.INSTANCE, keys.getPrivate(), "another-show", 0, Rig.bytes(1), 0),
            new Frame.Signed(0, ofNext.size(), 0, ofNext.digests(), ofNext.signature(), null))) {
      Rig own = new Rig();
      ScriptedPeer replayer = ScriptedPeer.segswarm(own);
      replayer.onFrame = (end, frame) -> end.say(bad);
      Client client = own.client(settings -> settings.trustedKey(keys.getPublic())).join(1);

      client.loadAll(own.due(0, 1, ofSeconds(7)));

      assertThat(client.tally().counts().peersBanned()).isOne();
    }
  }

  @Test
  void noTokenOrUrlReachesATrackerOrAPeer() {
    List<String> told = new ArrayList<>();
    rig.network.tracker.observe(request -> told.add(request.toString()));
    List<ScriptedPeer> listeners = List.of(ScriptedPeer.stock(rig), ScriptedPeer.segswarm(rig));
    Client client = rig.client().join(2);

    client.loadAll(rig.due(0, 3, ofSeconds(3)));

    listeners.forEach(
        peer ->
            peer.end()
                .messages
                .forEach(
                    parts ->
                        told.add(
                            new String(
                                SegmentBytes.wrap(parts).toArray(), StandardCharsets.ISO_8859_1))));
    told.add(client.status().toString());
    assertThat(told)
        .hasSizeGreaterThan(10)
        .noneMatch(text -> text.contains("secret") || text.contains("origin.invalid"));
  }

  private void list(int count) {
    rig.documents.put(
        LIST,
        IntStream.range(0, count)
            .mapToObj(
                n ->
                    "\"s"
                        + n
                        + ".ts\":\""
                        + HexFormat.of().formatHex(JdkCrypto.INSTANCE.sha256(Rig.bytes(n)))
                        + "\"")
            .collect(Collectors.joining(",", "{", "}")));
  }
}
