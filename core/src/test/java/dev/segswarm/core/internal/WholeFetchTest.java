package dev.segswarm.core.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.RetryPolicy;
import dev.segswarm.core.internal.sim.VirtualLoop;
import dev.segswarm.storage.SegmentBytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class WholeFetchTest implements WholeFetch.Callback {
  private final VirtualLoop loop = new VirtualLoop();
  private final ScriptedOrigin origin = new ScriptedOrigin(loop);
  private final List<String> outcomes = new ArrayList<>();

  @Test
  void passingFailuresAreRetriedWithGrowingPausesAndPatience() {
    origin.status(503).status(429).body("one\ntwo");
    start();
    loop.runFor(Duration.ofSeconds(1));

    assertThat(outcomes).containsExactly("onetwo");
    assertThat(origin.millis).containsExactly(0L, 100L, 300L);
    assertThat(origin.requests)
        .extracting(request -> request.firstByteTimeout().toSeconds())
        .containsExactly(3L, 6L, 9L);
    assertThat(loop.pending()).isZero();
  }

  @Test
  void clientErrorIsFinal() {
    origin.status(404).body("never asked for");
    start();
    loop.runFor(Duration.ofMinutes(1));

    assertThat(outcomes).containsExactly("HTTP_STATUS");
  }

  @Test
  void originThatDripsIsGivenUp() {
    origin.unfinished("a few bytes");
    start();
    loop.runFor(Duration.ofHours(1));

    assertThat(outcomes).containsExactly("TIMEOUT");
    assertThat(origin.requests).hasSize(4);
  }

  @Test
  void bytesOfAFailedAttemptAreDropped() {
    origin.unfinished("stale").body("fresh");
    start();
    loop.runFor(Duration.ofMinutes(1));

    assertThat(outcomes).containsExactly("fresh");
  }

  @Test
  void cancelDuringAPauseEndsIt() {
    origin.status(503);
    Cancellable fetch = start();
    loop.runFor(Duration.ofMillis(50));
    fetch.cancel();

    assertThat(loop.pending()).isZero();
    assertThat(outcomes).isEmpty();
  }

  private Cancellable start() {
    RetryPolicy policy = RetryPolicy.defaults();
    var request = WholeFetch.request(RequestKind.KEY, "u", null, Map.of(), null, policy, 100);
    return WholeFetch.start(loop, origin, request, policy, this);
  }

  @Override
  public void onBody(OriginResponse response, SegmentBytes body) {
    outcomes.add(new String(body.toArray(), UTF_8));
  }

  @Override
  public void onFailure(LoadException failure) {
    outcomes.add(failure.code().name());
  }
}
