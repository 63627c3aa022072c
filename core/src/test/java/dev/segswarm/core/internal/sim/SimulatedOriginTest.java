package dev.segswarm.core.internal.sim;

import static dev.segswarm.core.internal.Nanos.SECOND;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.Origin;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.storage.SegmentBytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** An origin 40 ms away, with 100 kB of zeros at every URL, and hosts that move 1 MB/s. */
class SimulatedOriginTest {
  private static final Impairments NONE = Impairments.NONE;
  private static final SegmentBytes BODY = SegmentBytes.wrap(new byte[100_000]);

  private SimulatedNetwork network;
  private Host host;
  private Origin origin;

  private final class Exchange implements OriginListener {
    final List<SegmentBytes> data = new ArrayList<>();
    final long began = network.loop.nanoTime();
    long millis = -1;
    LoadException failure;

    @Override
    public void onResponse(OriginResponse response) {}

    @Override
    public void onData(SegmentBytes more) {
      data.add(more);
    }

    @Override
    public void onComplete() {
      millis = (network.loop.nanoTime() - began) / 1_000_000;
    }

    @Override
    public void onFailure(LoadException cause) {
      failure = cause;
      onComplete();
    }
  }

  private void start(Impairments.LateAnswers late, Impairments.Silences silences, long queue) {
    var impairments = new Impairments(NONE.dips(), late, silences, 0, queue);
    network = new SimulatedNetwork(1, NetworkConditions.EVEN.with(impairments));
    network.serve(request -> OriginServer.Answer.of(BODY));
    host = network.host(1_000_000, 1_000_000);
    origin = network.originOf(host);
    fetch(RequestKind.MANIFEST, "opens a connection", null);
  }

  private Exchange fetch(RequestKind kind, String url, ByteRange range) {
    Exchange exchange = new Exchange();
    origin.fetch(
        new OriginRequest(kind, url, range, Map.of(), null, ofSeconds(5), ofSeconds(5), 1 << 20),
        exchange);
    network.loop.runUntil(() -> exchange.millis >= 0, ofSeconds(60));
    return exchange;
  }

  private Exchange segment(String url) {
    return fetch(RequestKind.SEGMENT, url, null);
  }

  private void runTo(long millis) {
    network.runFor(ofMillis(millis).minusNanos(network.loop.nanoTime()));
  }

  @Test
  void aShareOfRequestsIsLateAndARepeatHasANewChance() {
    start(new Impairments.LateAnswers(0.25, 2 * SECOND), NONE.silences(), 0);

    List<Long> millis = IntStream.range(0, 400).mapToObj(i -> segment("s").millis).toList();

    assertThat(millis).containsOnly(140L, 2140L);
    assertThat(millis.stream().filter(time -> time > 2000).count()).isBetween(75L, 125L);
  }

  @Test
  void whichRequestsAreLateDoesNotDependOnOthers() {
    start(new Impairments.LateAnswers(0.5, SECOND), NONE.silences(), 0);
    List<Long> alone = IntStream.range(0, 20).mapToObj(i -> segment("s" + i).millis).toList();

    start(new Impairments.LateAnswers(0.5, SECOND), NONE.silences(), 0);
    for (int i = 19; i >= 0; i--) {
      segment("other" + i);
      assertThat(segment("s" + i).millis).isEqualTo(alone.get(i));
    }
  }

  @Test
  void aSilenceHoldsSegmentsToItsEndButNotPlaylists() {
    start(NONE.lateAnswers(), new Impairments.Silences(10 * SECOND, 3 * SECOND), 0);

    runTo(6900);
    assertThat(segment("under way").millis).isEqualTo(140);
    assertThat(fetch(RequestKind.MANIFEST, "playlist", null).millis).isEqualTo(140);
    runTo(8000);
    assertThat(segment("held").millis).isEqualTo(2120);
  }

  @Test
  void theFirstByteTimeoutStillApplies() {
    start(new Impairments.LateAnswers(1, 9 * SECOND), NONE.silences(), 0);

    Exchange exchange = segment("s");

    assertThat(exchange.failure.code()).isEqualTo(LoadException.Code.TIMEOUT);
    assertThat(exchange.millis).isEqualTo(5000);
  }

  @Test
  void anOverfilledUplinkSlowsTheViewersOwnDownloads() {
    start(NONE.lateAnswers(), NONE.silences(), SECOND / 2);
    LinkEnd uploading = LinkEnd.connect(host, network.host(1e6, 1e6));
    assertThat(segment("s").millis).isEqualTo(140);

    IntStream.range(0, 300).forEach(i -> uploading.send(10_000));

    assertThat(segment("s").millis).isGreaterThan(1000);
  }

  @Test
  void aForgersOriginChangesTheSameByteInEveryAnswer() {
    start(NONE.lateAnswers(), NONE.silences(), 0);
    host.setConduct(Conduct.FORGING);
    host.setCorruption(Corruption.ANY_BYTE);

    byte[] whole = SegmentBytes.concat(segment("s").data).toArray();
    int[] wrong = IntStream.range(0, whole.length).filter(i -> whole[i] != 0).toArray();

    assertThat(wrong).hasSize(1);
    Exchange again = fetch(RequestKind.SEGMENT, "s", new ByteRange(wrong[0], wrong[0]));
    assertThat(SegmentBytes.concat(again.data).toArray()).containsExactly(-1);
    assertThat(SegmentBytes.concat(fetch(RequestKind.MANIFEST, "m", null).data)).isEqualTo(BODY);
  }
}
