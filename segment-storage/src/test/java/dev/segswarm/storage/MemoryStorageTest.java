package dev.segswarm.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import java.util.Set;
import org.junit.jupiter.api.Test;

class MemoryStorageTest extends SegmentStorageContract {
  private long now = -5;

  @Override
  SegmentStorage open(long maxBytes) {
    return MemoryStorage.builder()
        .maxBytes(maxBytes)
        .expireAfterAccess(Duration.ofNanos(100))
        .ticker(() -> now)
        .build();
  }

  @Test
  void segmentExpiresAfterItsLastUse() {
    storage.store(key(1), bytes(1, 10));
    storage.store(key(2), bytes(2, 10));
    now += 99;
    assertThat(done(storage.clean(Set.of()))).isEmpty();
    storage.get(key(1));

    now += 1;
    assertThat(done(storage.clean(Set.of()))).containsExactly(key(2));
    now += 98;
    assertThat(done(storage.clean(Set.of()))).isEmpty();
    now += 1;
    assertThat(done(storage.clean(Set.of()))).containsExactly(key(1));
  }

  @Test
  void expiredSegmentStaysWhileLockedAndGoesOnceReleased() {
    storage.store(key(1), bytes(1, 10));
    now += 1000;
    storage.store(key(2), bytes(2, 10));

    assertThat(done(storage.clean(Set.of(key(1))))).isEmpty();
    assertThat(done(storage.list("swarm"))).hasSize(2);
    assertThat(done(storage.clean(Set.of()))).containsExactly(key(1));
  }

  @Test
  void countLimitKeepsTheOrderOfALongRunOfReads() {
    storage = MemoryStorage.builder().maxCount(197).build();
    for (int n = 0; n < 200; n++) {
      assertThat(storage.store(key(n), bytes(n, 1))).isCompleted();
    }
    for (int n = 199; n >= 0; n--) {
      assertThat(storage.get(key(n))).isCompleted();
    }

    assertThat(done(storage.clean(Set.of()))).containsExactly(key(199), key(198), key(197));
  }

  @Test
  void closingClearsIt() {
    storage.store(key(1), bytes(1, 10));
    storage.close();

    assertThat(done(storage.get(key(1)))).isEmpty();
  }

  @Test
  void badLimitsAreRefusedByName() {
    MemoryStorage.Builder builder = MemoryStorage.builder();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder.maxCount(-1))
        .withMessageContaining("maxCount");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder.maxBytes(-1))
        .withMessageContaining("maxBytes");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder.expireAfterAccess(Duration.ZERO))
        .withMessageContaining("expireAfterAccess");
  }
}
