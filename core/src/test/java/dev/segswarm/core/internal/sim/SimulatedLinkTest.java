package dev.segswarm.core.internal.sim;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.SECOND;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.FrameReader;
import dev.segswarm.transport.internal.wire.FrameWriter;
import dev.segswarm.transport.internal.wire.WireException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Links with a round trip of 40 ms, between hosts that move 1 MB/s. */
class SimulatedLinkTest {
  private static final Impairments NONE = Impairments.NONE;

  private SimulatedNetwork network = new SimulatedNetwork(1, NetworkConditions.EVEN);

  private void impair(Impairments.Dips dips, double loss, long queue) {
    var impairments = new Impairments(dips, NONE.lateAnswers(), NONE.silences(), loss, queue);
    network = new SimulatedNetwork(1, NetworkConditions.EVEN.with(impairments));
  }

  private Host host() {
    return network.host(1_000_000, 1_000_000);
  }

  @ParameterizedTest
  @CsvSource({
    "OPEN, SYMMETRIC, true",
    "RESTRICTED, RESTRICTED, true",
    "RESTRICTED, OPEN, true",
    "RESTRICTED, SYMMETRIC, false",
    "SYMMETRIC, SYMMETRIC, false",
    "OPEN, BLOCKED, false",
    "BLOCKED, OPEN, false"
  })
  void natsDecideWhoMeets(Nat offering, Nat answering, boolean meet) {
    Host one = host();
    Host other = host();
    one.setNat(offering);
    other.setNat(answering);

    assertThat(LinkEnd.connect(one, other).open).isEqualTo(meet);
  }

  @Test
  void lossLimitsALinksRateAndKeepsItsOrder() {
    impair(NONE.dips(), 0.02, 0);
    LinkEnd sender = LinkEnd.connect(host(), host());

    IntStream.range(0, 100).forEach(i -> sender.send(11_550 + i));
    network.runFor(ofSeconds(10));

    double millisFor1000Packets = 1000 * 40 * Math.sqrt(0.02) / 1.22;
    assertThat(sender.other.millis.get(99)).isCloseTo(millisFor1000Packets, withinPercentage(2));
    assertThat(sender.other.messages.stream().map(parts -> parts.get(0).remaining())).isSorted();
  }

  @Test
  void aLonePacketThatIsLostWaitsForATimer() {
    impair(NONE.dips(), 0.1, 0);
    LinkEnd sender = LinkEnd.connect(host(), host());

    for (int i = 0; i < 1000; i++) {
      sender.send(20);
      network.runFor(ofSeconds(1));
    }

    List<Long> delays = sender.other.millis.stream().map(at -> Math.round(at % 1000)).toList();
    assertThat(delays).containsOnly(20L, 260L);
    assertThat(delays.stream().filter(delay -> delay == 260).count()).isBetween(75L, 125L);
  }

  @Test
  void dipsTakeTheirShareOfAnUplink() {
    impair(new Impairments.Dips(3 * SECOND, SECOND, 0.2), 0, 0);
    Host dipping = network.host(100_000, 1e9);
    LinkEnd sender = LinkEnd.connect(dipping, network.host(1e9, 1e9));

    IntStream.range(0, 20_000).forEach(i -> sender.send(10_000 - Host.HEADERS));
    network.runFor(ofSeconds(2000));

    assertThat((double) sender.other.messages.size())
        .isCloseTo(20_000 * (0.75 + 0.25 * 0.2), withinPercentage(3));
  }

  @ParameterizedTest
  @CsvSource({"0, 40, 20", "500, 0, 20", "500, 10, 120", "500, 40, 420", "500, 90, 520"})
  void aPacketWaitsBehindUploadsUntilTheQueueIsFull(long queueMillis, int uploads, double arrival) {
    impair(NONE.dips(), 0, queueMillis * MILLI);
    Host busy = host();
    LinkEnd uploading = LinkEnd.connect(busy, host());
    LinkEnd asking = LinkEnd.connect(busy, host());

    IntStream.range(0, uploads).forEach(i -> uploading.send(10_000 - Host.HEADERS));
    asking.send(20);
    network.runFor(ofSeconds(2));

    assertThat(asking.other.millis.get(0)).isCloseTo(arrival, withinPercentage(1));
  }

  @ParameterizedTest
  @CsvSource({
    "CORRUPTING, LAST_BYTE, 1",
    "CORRUPTING, ANY_BYTE, 1",
    "CORRUPTING, EVERY_BYTE, 5000",
    "FORGING, EVERY_BYTE, 0"
  })
  void onlyACorruptingHostChangesWhatItsNodeSent(
      Conduct conduct, Corruption corruption, int wrong) {
    Host liar = host();
    liar.setConduct(conduct);
    liar.setCorruption(corruption);
    LinkEnd sender = LinkEnd.connect(liar, host());

    sender.send(5000);
    network.runFor(ofSeconds(1));

    byte[] got = SegmentBytes.wrap(sender.other.messages.get(0)).toArray();
    assertThat(got).hasSize(5000);
    assertThat(IntStream.range(0, got.length).filter(i -> got[i] != 0)).hasSize(wrong);
  }

  @Test
  void aRefusingHostAnswersRequestsAndPassesAllElseToItsNode() throws WireException {
    Host refusing = host();
    refusing.setConduct(Conduct.REFUSING);
    LinkEnd asking = LinkEnd.connect(host(), refusing);
    FrameWriter writer = new FrameWriter();
    writer.write(new Frame.Request(7, 3, 1000));
    writer.write(new Frame.Ping(5));

    asking.link.send(writer.take());
    network.runFor(ofSeconds(1));

    assertThat(frames(asking)).containsExactly(new Frame.Refuse(7, 3), new Frame.Ready());
    assertThat(frames(asking.other)).containsExactly(new Frame.Ping(5));
  }

  private static List<Frame> frames(LinkEnd end) throws WireException {
    List<Frame> frames = new ArrayList<>();
    for (List<ByteBuffer> message : end.messages) {
      FrameReader reader = new FrameReader(message);
      for (Frame frame = reader.next(); frame != null; frame = reader.next()) {
        frames.add(frame);
      }
    }
    return frames;
  }
}
