package dev.segswarm.core.internal.verify;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.RetryPolicy;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.ScriptedOrigin;
import dev.segswarm.core.internal.sim.VirtualLoop;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class HashListTest {
  private static final Segment FIRST = Segment.of("0", "https://cdn.example/show/s0.ts?token=1");
  private static final Segment SECOND = Segment.of("1", "https://cdn.example/show/s1.ts");
  private static final String ONE = "{\"s0.ts\": \"" + "01".repeat(32) + "\"}";
  private static final String TWO = ONE.replace("}", ", \"s1.ts\": \"" + "02".repeat(32) + "\"}");

  private final VirtualLoop loop = new VirtualLoop();
  private final ScriptedOrigin origin = new ScriptedOrigin(loop);
  private int changes;
  private final HashList list =
      new HashList(
          loop,
          origin,
          RetryPolicy.defaults(),
          "https://origin.example/sha256.json",
          null,
          () -> changes++);

  @Test
  void listThatHasEverySegmentIsFetchedOnce() {
    origin.body(ONE);
    assertThat(list.loading()).isTrue();
    assertThat(list.digestOf(FIRST)).isNull();
    loop.runFor(Duration.ofMinutes(10));

    assertThat(list.loading()).isFalse();
    assertThat(list.digestOf(FIRST)).hasSize(32).containsOnly(1);
    assertThat(changes).isOne();
    assertThat(origin.requests).hasSize(1);
  }

  @Test
  void missFetchesAListThatWasBehindThePlaylist() {
    origin.body(ONE).body(TWO);
    loop.runFor(Duration.ofSeconds(5));

    assertThat(list.digestOf(SECOND)).isNull();
    loop.runFor(Duration.ofMillis(1));
    assertThat(list.digestOf(SECOND)).containsOnly(2);
    assertThat(changes).isEqualTo(2);
  }

  @Test
  void constantMissesBackOff() {
    origin.body(ONE);
    for (int tick = 0; tick < 1000; tick++) {
      list.digestOf(SECOND);
      loop.runFor(Duration.ofMillis(100));
    }

    assertThat(origin.millis)
        .containsExactly(0L, 500L, 1500L, 3500L, 7500L, 15_500L, 31_500L, 61_500L, 91_500L);
    assertThat(changes).isOne();
  }

  @Test
  void missingEmptyOrBrokenListIsFetchedAgainUnasked() {
    origin.status(404).body("").body("{}").body(ONE.substring(0, 30)).body("<html>").body(ONE);
    loop.runFor(Duration.ofMillis(1));
    assertThat(list.loading()).isFalse();
    assertThat(changes).isOne();

    loop.runFor(Duration.ofMinutes(10));
    assertThat(list.digestOf(FIRST)).containsOnly(1);
    assertThat(origin.requests).hasSize(6);
  }

  @Test
  void brokenListDoesNotReplaceAGoodOne() {
    origin.body(ONE).body("{");
    loop.runFor(Duration.ofSeconds(1));
    list.refresh();
    loop.runFor(Duration.ofSeconds(10));

    assertThat(list.digestOf(FIRST)).containsOnly(1);
  }

  @Test
  void nothingIsLeftAfterClose() {
    origin.status(503);
    loop.runFor(Duration.ofSeconds(10));
    list.close();
    list.digestOf(FIRST);

    assertThat(loop.pending()).isZero();
  }
}
