package dev.segswarm.trackerclient.internal;

import static dev.segswarm.trackerclient.internal.Samples.LONG;
import static dev.segswarm.trackerclient.internal.Samples.REPLY;
import static dev.segswarm.trackerclient.internal.Samples.REPLY_TEXT;
import static dev.segswarm.trackerclient.internal.Samples.SHORT;
import static dev.segswarm.trackerclient.internal.ScriptedTracker.FINAL;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segswarm.trackerclient.internal.ScriptedTracker.Frame;
import dev.segswarm.trackerclient.internal.TrackerRequest.Event;
import dev.segswarm.trackerclient.internal.TrackerRequest.Offer;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.net.ServerSocketFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class WebSocketTrackersTest {
  private final Heard heard = new Heard();
  private ScriptedTracker tracker;
  private WebSocketTrackers trackers;

  @BeforeEach
  void listen() throws IOException {
    tracker = new ScriptedTracker(ServerSocketFactory.getDefault());
  }

  @AfterEach
  void close() throws IOException {
    tracker.close();
    trackers.close();
  }

  @Test
  void requestsAndMessagesCrossASocketToTheUrlsPathAndQuery() throws Exception {
    TrackerSocket socket = dial(Samples.PATIENT, heard);

    assertThat(tracker.open())
        .startsWith("GET /announce?key=secret HTTP/1.1")
        .contains("Host: 127.0.0.1:" + tracker.port());
    heard.connected();
    socket.send(Samples.announce(Event.STARTED));
    assertThat(tracker.read().text()).contains(Samples.SWARM, "\"started\"");
    tracker.send(REPLY_TEXT);
    assertThat(heard.message()).isEqualTo(REPLY);
  }

  @Test
  void binaryAndFragmentedMessagesAreReadAndPingsAnswered() throws Exception {
    open(Samples.PATIENT);

    tracker.send(FINAL | ScriptedTracker.BINARY, REPLY_TEXT);
    tracker.send(ScriptedTracker.TEXT, REPLY_TEXT.substring(0, 9));
    tracker.send(FINAL | ScriptedTracker.PING, "there?");
    tracker.send(FINAL, REPLY_TEXT.substring(9));

    assertThat(List.of(heard.message(), heard.message())).containsOnly(REPLY);
    assertThat(tracker.read()).isEqualTo(new Frame(ScriptedTracker.PONG, "there?"));
  }

  @Test
  void aRefusalIsReportedAndNeitherItNorNonsenseEndsTheSocket() throws Exception {
    open(Samples.PATIENT);

    tracker.send("<html>");
    tracker.send("{\"failure reason\":\"not on the list\"}");
    tracker.send(REPLY_TEXT);

    assertThat(heard.message()).isEqualTo(new TrackerMessage.Refusal(null, "not on the list"));
    assertThat(heard.message()).isEqualTo(REPLY);
  }

  @Test
  void aListenerThatThrowsHearsTheNextMessage() throws Exception {
    var throwing =
        new Heard() {
          @Override
          public void onConnected() {
            throw new IllegalStateException("a fault of the listener's");
          }
        };
    dial(Samples.PATIENT, throwing);
    tracker.open();

    tracker.send(REPLY_TEXT);

    assertThat(throwing.message()).isEqualTo(REPLY);
  }

  @Test
  void aBrokenSocketIsOpenedAgainAndWhatWasSentMeanwhileIsDropped() throws Exception {
    TrackerSocket socket = open(Samples.PATIENT);

    tracker.hangUp();
    assertThat(heard.disconnected()).contains("closed");
    socket.send(Samples.announce(Event.STOPPED));
    tracker.open();
    heard.connected();
    socket.send(Samples.announce(Event.STARTED));

    assertThat(tracker.read().text()).contains("started");
  }

  @Test
  void aTrackerThatAcceptsAndHangsUpIsTriedLessAndLessOften() throws Exception {
    var timing = new SocketTiming(SHORT, LONG, LONG, Duration.ofMillis(40), LONG, SHORT);
    open(timing);

    for (int failures = 0; failures < 5; failures++) {
      long start = System.nanoTime();
      tracker.hangUp();
      heard.disconnected();
      tracker.open();
      heard.connected();
      assertThat(Duration.ofNanos(System.nanoTime() - start))
          .isGreaterThanOrEqualTo(Duration.ofMillis(20L << failures));
    }
  }

  @Test
  void aClosedPortIsReportedEachTime() throws Exception {
    tracker.close();

    dial(Samples.PATIENT, heard);

    assertThat(List.of(heard.disconnected(), heard.disconnected()))
        .allSatisfy(reason -> assertThat(reason).contains("refused"));
  }

  @Test
  void aRefusedHandshakeGivesItsStatusAndNotTheUrlsToken() throws Exception {
    dial(Samples.PATIENT, heard);
    tracker.accept();

    tracker.write("HTTP/1.1 503 Too many\u001b[31m here\r\nContent-Length: 0\r\n\r\n");

    assertThat(heard.disconnected())
        .contains("refused", "503", "Too many")
        .doesNotContain("secret", "\u001b");
  }

  @Test
  void aGoodbyeGivesItsReason() throws Exception {
    open(Samples.PATIENT);

    // The first two bytes are the close code 3137.
    tracker.send(FINAL | ScriptedTracker.CLOSE, "\fAthe tracker is stopping");

    assertThat(heard.disconnected()).contains("the tracker is stopping");
  }

  @Test
  void aHandshakeThatGetsNoAnswerTimesOut() throws Exception {
    dial(Samples.timing(LONG, Duration.ofMillis(200)), heard);

    assertThat(heard.disconnected()).isEqualTo("no response within 200 ms");
  }

  @Test
  void aSilentTrackerIsPingedAndThenGivenUp() throws Exception {
    open(Samples.timing(SHORT, Duration.ofSeconds(2)));

    assertThat(tracker.read().opcode()).isEqualTo(ScriptedTracker.PING);
    assertThat(heard.disconnected()).startsWith("no response");
  }

  @Test
  void anOversizedMessageCostsOnlyItselfWholeOrInFragments() throws Exception {
    open(Samples.PATIENT);
    String padded = REPLY_TEXT.replace("30", "31") + " ".repeat(270_000);

    tracker.send(padded);
    tracker.send(ScriptedTracker.TEXT, padded.substring(0, 200_000));
    tracker.send(FINAL | ScriptedTracker.PING, "between");
    tracker.send(FINAL, padded.substring(200_000));
    tracker.send(REPLY_TEXT + " ".repeat(200_000));

    assertThat(heard.message()).isEqualTo(REPLY);
    assertThat(tracker.read()).isEqualTo(new Frame(ScriptedTracker.PONG, "between"));
  }

  @Test
  void textThatIsNotUtf8CostsOnlyItself() throws Exception {
    open(Samples.PATIENT);

    tracker.sendHeader(FINAL | ScriptedTracker.TEXT, 1);
    tracker.write(new byte[] {(byte) 0xC3});
    tracker.send(REPLY_TEXT);

    assertThat(heard.message()).isEqualTo(REPLY);
  }

  @Test
  void anEndlessMessageIsRefusedFromItsHeader() throws Exception {
    open(Samples.PATIENT);

    tracker.sendHeader(FINAL | ScriptedTracker.TEXT, 1L << 40);

    assertThat(heard.disconnected()).contains("over the limit");
  }

  @Test
  void aContinuationOfNothingEndsTheConnection() throws Exception {
    open(Samples.PATIENT);

    tracker.send(FINAL, REPLY_TEXT);

    assertThat(heard.disconnected()).contains("malformed frame");
  }

  @Test
  void manyLongOffersLeaveInFramesThatAquaticTakes() throws Exception {
    TrackerSocket socket = open(Samples.PATIENT);
    Offer[] offers = new Offer[10];
    Arrays.setAll(offers, i -> new Offer(Samples.PEER, "sdp-" + i + "\r\n".repeat(1000)));

    socket.send(Samples.announce(Event.STARTED, offers));

    StringBuilder all = new StringBuilder();
    while (all.indexOf("sdp-9") < 0) {
      String text = tracker.read().text();
      assertThat(text.length()).isLessThanOrEqualTo(16 * 1024);
      all.append(text);
    }
    assertThat(all).containsOnlyOnce("started");
    IntStream.range(0, 10).forEach(i -> assertThat(all).containsOnlyOnce("sdp-" + i));
  }

  @Test
  void headersGoToTheTrackerThroughAProxyThatAloneGetsItsPassword() throws Exception {
    dialThroughProxy();

    assertThat(tracker.accept())
        .startsWith("CONNECT tracker.invalid:80 HTTP/1.1\r\n")
        .contains(
            "Proxy-Authorization: Basic "
                + Base64.getEncoder().encodeToString("me:p@ss".getBytes(UTF_8)))
        .doesNotContain("Origin");
    tracker.write("HTTP/1.1 200 Connection established\r\n\r\n");

    assertThat(tracker.upgrade(tracker.readRequest()))
        .contains("GET /announce ", "Origin: https://tv.example.com", "Host: tracker.invalid")
        .doesNotContain("Proxy-Authorization");
    heard.connected();
  }

  @Test
  void aProxysRefusalIsReportedWithoutThePassword() throws Exception {
    dialThroughProxy();

    tracker.accept();
    tracker.write("HTTP/1.1 407 Proxy Authentication Required\r\n\r\n");

    assertThat(heard.disconnected()).contains("proxy", "407").doesNotContain("p@ss", "p%40ss");
  }

  @Test
  void aHeaderCannotAddAnother() {
    trackers = new WebSocketTrackers();

    assertThatThrownBy(() -> new TrackerRoute(Map.of("Origin", "secret\r\nHost: x"), null))
        .hasMessage("the header Origin must be one line of ASCII");
    assertThatThrownBy(() -> new TrackerRoute(Map.of("Upgrade", "h2c"), null))
        .hasMessageContaining("belongs to the WebSocket");
  }

  private void dialThroughProxy() {
    var route =
        new TrackerRoute(
            Map.of("Origin", "https://tv.example.com"),
            URI.create("http://me:p%40ss@127.0.0.1:" + tracker.port()));
    trackers = new WebSocketTrackers(any -> route);
    trackers.connect(URI.create("ws://tracker.invalid/announce"), heard);
  }

  @Test
  void anEndlessHandshakeIsCutOff() throws Exception {
    dial(Samples.PATIENT, heard);
    tracker.accept();

    tracker.write("HTTP/1.1 101 Switching Protocols\r\n" + "Filler: x\r\n".repeat(3000));

    assertThat(heard.disconnected()).contains("handshake is over the limit");
  }

  @Test
  void aTrackerThatStopsReadingIsDroppedAndNeverBlocksTheSender() throws Exception {
    TrackerSocket socket = open(Samples.PATIENT);
    TrackerRequest large =
        Samples.announce(Event.UPDATE, new Offer(Samples.PEER, "x".repeat(16_000)));

    for (int i = 0; i < 4 * WebSocketConnection.MAX_QUEUED_MESSAGES; i++) {
      socket.send(large);
    }

    assertThat(heard.disconnected()).contains("stopped reading");
  }

  @Test
  void closingSendsWhatIsQueuedSaysGoodbyeAndEndsAllThreads() throws Exception {
    TrackerSocket socket = open(Samples.PATIENT);

    socket.send(Samples.announce(Event.STOPPED));
    trackers.close();

    assertThat(tracker.read().text()).contains("stopped");
    assertThat(tracker.read().opcode()).isEqualTo(ScriptedTracker.CLOSE);
    assertThat(heard.events).isEmpty();
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().contains(":" + tracker.port()));
    assertThatThrownBy(() -> trackers.connect(URI.create("ws://127.0.0.1:1"), heard))
        .isInstanceOf(IllegalStateException.class);
  }

  private TrackerSocket open(SocketTiming timing) throws Exception {
    TrackerSocket socket = dial(timing, heard);
    tracker.open();
    heard.connected();
    return socket;
  }

  private TrackerSocket dial(SocketTiming timing, TrackerListener listener) {
    trackers =
        new WebSocketTrackers(
            timing,
            () -> {
              throw new AssertionError("ws needs no TLS");
            });
    return trackers.connect(
        URI.create("ws://127.0.0.1:" + tracker.port() + "/announce?key=secret"), listener);
  }
}
