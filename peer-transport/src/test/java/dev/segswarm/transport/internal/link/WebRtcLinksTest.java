package dev.segswarm.transport.internal.link;

import static dev.segswarm.transport.internal.link.End.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.transport.RtcConfig;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@Isolated
class WebRtcLinksTest {
  @AutoClose private final WebRtcLinks links = new WebRtcLinks(RtcConfig.withoutServers());

  @Test
  void messagesFlowBothWaysInOrder() throws Exception {
    var pair = End.connect(links, links);

    for (int i = 0; i < 100; i++) {
      pair.offerer().send("ping " + i);
      pair.answerer().send("pong " + i);
    }

    for (int i = 0; i < 100; i++) {
      assertThat(pair.answerer().nextText()).isEqualTo("ping " + i);
      assertThat(pair.offerer().nextText()).isEqualTo("pong " + i);
    }
    assertThat(List.of(await(pair.offerer().opened), await(pair.answerer().opened)))
        .allMatch(address -> address.matches("\\S+:\\d+"));
    assertThat(links.unsupportedReason()).isEmpty();
    assertThat(WebRtcLinks.probe()).isEmpty();
  }

  @Test
  void onlyWhatRemainsInEachKindOfBufferIsSent() throws Exception {
    var pair = End.connect(links, links);
    byte[] digits = "0123456789".getBytes();
    ByteBuffer direct = ByteBuffer.allocateDirect(10).put(digits);

    pair.offerer().link.send(List.of(direct.duplicate().position(2).limit(5).asReadOnlyBuffer()));
    pair.offerer().link.send(List.of(ByteBuffer.wrap(digits, 7, 2), direct.slice(0, 1)));
    pair.offerer().send("");
    pair.offerer().send("last");

    assertThat(pair.answerer().nextText()).isEqualTo("234");
    assertThat(pair.answerer().nextText()).isEqualTo("780");
    assertThat(pair.answerer().nextText()).isEmpty();
    assertThat(pair.answerer().nextText()).isEqualTo("last");
  }

  @Test
  void aSenderThatWaitsForTheDrainMovesMoreThanTheNativeBufferHolds() throws Exception {
    var pair = End.connect(links, links);
    Link link = pair.offerer().link;
    List<ByteBuffer> sent = new ArrayList<>();
    Random random = new Random(1);

    while (sent.size() < 400) {
      while (link.buffered() > Link.LOW_WATER) {
        assertThat(pair.offerer().drained.tryAcquire(60, TimeUnit.SECONDS)).isTrue();
      }
      byte[] bytes = new byte[sent.isEmpty() ? RtcStack.MAX_MESSAGE_BYTES : 65_535];
      random.nextBytes(bytes);
      sent.add(ByteBuffer.wrap(bytes));
      link.send(List.of(ByteBuffer.wrap(bytes)));
    }

    for (ByteBuffer expected : sent) {
      assertThat(pair.answerer().next()).isEqualTo(expected);
    }
    Patience.await().until(() -> link.buffered() == 0);
  }

  @Test
  void aMessageOverTheLimitClosesTheLinkAndNamesTheLimit() {
    var pair = End.connect(links, links);

    pair.offerer().link.send(List.of(ByteBuffer.allocate(RtcStack.MAX_MESSAGE_BYTES + 1)));

    assertThat(await(pair.offerer().closed)).contains("262144");
  }

  @Test
  void thePeerHearsOfACloseFromEitherSide() {
    var first = End.connect(links, links);
    var second = End.connect(links, links);

    first.offerer().link.close();
    first.offerer().link.close();
    second.answerer().link.close();

    assertThat(await(first.answerer().closed)).isEqualTo("the peer closed the link");
    assertThat(await(second.offerer().closed)).isEqualTo("the peer closed the link");
  }

  @Test
  void aListenerThatThrowsDoesNotEndTheProcess() throws Exception {
    End throwing =
        new End() {
          @Override
          public void onMessage(List<ByteBuffer> parts) {
            super.onMessage(parts);
            throw new AssertionError("thrown on purpose");
          }
        };
    var pair = End.connect(End.offer(links), links, throwing);

    pair.offerer().send("one");
    pair.offerer().send("two");

    assertThat(throwing.nextText() + throwing.nextText()).isEqualTo("onetwo");
  }

  @Test
  void aListenerMayCloseEverythingFromItsOwnCallback() {
    WebRtcLinks own = new WebRtcLinks(RtcConfig.withoutServers());
    End closing =
        new End() {
          @Override
          public void onMessage(List<ByteBuffer> parts) {
            link.close();
            own.close();
          }
        };
    var pair = End.connect(End.offer(links), own, closing);

    pair.offerer().send("bye");

    assertThat(await(pair.offerer().closed)).isEqualTo("the peer closed the link");
    own.close();
  }

  static Stream<Named<UnaryOperator<String>>> damage() {
    return Stream.of(
        Named.of("empty", sdp -> ""),
        Named.of("prose", sdp -> "secret words"),
        Named.of("bad first line", sdp -> "secret words\r\n" + sdp),
        Named.of("cut short", sdp -> sdp.substring(0, sdp.indexOf("a=ice-pwd"))),
        Named.of("no fingerprint", sdp -> sdp.replaceAll("a=fingerprint.*\r\n", "")),
        Named.of("bad fingerprint", sdp -> sdp.replace("sha-256 ", "sha-256 secret\0\ud800")),
        Named.of("video", sdp -> sdp + "m=video 9 UDP/TLS/RTP/SAVPF 96\r\n"),
        Named.of("huge", sdp -> sdp + "a=secret\r\n".repeat(10_000)));
  }

  @ParameterizedTest
  @MethodSource("damage")
  void badSdpClosesItsOwnLinkAndIsNotQuoted(UnaryOperator<String> damage) throws Exception {
    End offerer = End.offer(links);
    String offer = await(offerer.description);

    End givenBadOffer = End.answer(links, damage.apply(offer));
    offerer.link.accept(damage.apply(await(End.answer(links, offer).description)));

    for (End end : List.of(givenBadOffer, offerer)) {
      assertThat(await(end.closed)).contains("description is unusable").doesNotContain("secret");
    }
    var pair = End.connect(links, links);
    pair.offerer().send("still here");
    assertThat(pair.answerer().nextText()).isEqualTo("still here");
  }

  @Test
  void aSecondAnswerIsIgnored() throws Exception {
    var pair = End.connect(links, links);

    pair.offerer().link.accept("late and broken");
    pair.offerer().send("unharmed");

    assertThat(pair.answerer().nextText()).isEqualTo("unharmed");
  }

  @Test
  void aPeerThatHidesItsAddressesConnects() throws Exception {
    End browser = End.offer(links);
    String hidden =
        await(browser.description).replaceAll("\\S+( \\d+ typ host)", "4c1f-77ab.local$1");

    End ours = End.answer(links, hidden);
    browser.link.accept(await(ours.description));

    assertThat(await(ours.opened)).doesNotContain("invalid", "local");
    ours.send("found you");
    assertThat(browser.nextText()).isEqualTo("found you");
  }

  @Test
  void aSilentStunServerDoesNotHoldTheOfferUntilWebRtcGivesUp() throws Exception {
    try (var silent = new DatagramSocket(0, InetAddress.getByName("10.88.0.1"));
        var slow =
            new WebRtcLinks(
                RtcConfig.builder()
                    .stunServers(List.of("10.88.0.1:" + silent.getLocalPort()))
                    .build())) {
      // WebRTC itself retries for 40 s.
      String offer = End.offer(slow).description.get(25, TimeUnit.SECONDS);

      assertThat(End.candidates(offer)).extracting(Candidate::type).containsOnly("host");
    }
  }

  @Test
  void loopbackShowsNoOtherAddress() throws Exception {
    try (var local = new WebRtcLinks(RtcConfig.loopback())) {
      var pair = End.connect(local, local);
      pair.offerer().send("near");

      assertThat(pair.answerer().nextText()).isEqualTo("near");
      assertThat(await(pair.answerer().opened)).startsWith("127.0.0.1:");
      assertThat(End.candidates(await(pair.offerer().description)))
          .extracting(candidate -> candidate.address().getHostAddress())
          .containsExactly("127.0.0.1");
    }
  }

  @Test
  void aFullPortRangeIsNamedAndItsPortsComeBack() {
    var config = RtcConfig.loopback().toBuilder().portRange(20_000, 20_000).build();
    try (var narrow = new WebRtcLinks(config)) {
      End holder = End.offer(narrow);
      await(holder.description);

      assertThat(await(End.offer(narrow).closed)).contains("no free UDP port in 20000-20000");
      holder.link.close();
      assertThat(End.candidates(await(End.offer(narrow).description)))
          .extracting(Candidate::port)
          .containsExactly(20_000);
    }
  }

  @Test
  void closingEndsEveryLinkAndThread() {
    await(End.offer(links).description);
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    WebRtcLinks own = new WebRtcLinks(RtcConfig.loopback());
    var pair = End.connect(own, own);
    End pending = End.offer(own);

    own.close();

    assertThat(Thread.getAllStackTraces().keySet())
        .filteredOn(thread -> !thread.getName().startsWith("CompletableFuture"))
        .isSubsetOf(before);
    assertThat(List.of(pair.offerer(), pair.answerer(), pending, End.offer(own)))
        .allMatch(end -> end.closed.isDone());
  }
}
