package dev.segswarm.storage;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What a loader relies on. The test of every {@link SegmentStorage} extends this. */
abstract class SegmentStorageContract {
  static final int LIMIT = 1000;

  SegmentStorage storage;

  /** An empty store that keeps so many bytes, least recently used out first. */
  abstract SegmentStorage open(long maxBytes) throws IOException;

  @BeforeEach
  void openStorage() throws IOException {
    storage = open(LIMIT);
  }

  @AfterEach
  void closeStorage() {
    storage.close();
  }

  @Test
  void givesBackWhatWasStoredHoweverItArrived() {
    byte[] whole = bytes(1, 700_001).toArray();
    List<ByteBuffer> parts = new ArrayList<>();
    for (int at = 0; at < whole.length; at += 16_001) {
      parts.add(ByteBuffer.wrap(whole, at, Math.min(16_001, whole.length - at)).asReadOnlyBuffer());
    }
    done(storage.store(key(1), SegmentBytes.wrap(parts)));
    done(storage.store(key(2), SegmentBytes.empty()));

    assertThat(done(storage.get(key(1))).orElseThrow().toArray()).isEqualTo(whole);
    assertThat(done(storage.get(key(2)))).contains(SegmentBytes.empty());
    assertThat(done(storage.get(key(3)))).isEmpty();
  }

  @Test
  void keysThatDifferInAnyPartAreApart() {
    List<SegmentKey> keys =
        List.of(
            new SegmentKey("a", "b", 1),
            new SegmentKey("A", "b", 1),
            new SegmentKey("a", "b", 2),
            new SegmentKey("a", "../../día\n2", 1),
            new SegmentKey("ab", "", 1),
            new SegmentKey("https://host/" + "x".repeat(5000), "b", (1L << 53) - 1));
    keys.forEach(key -> done(storage.store(key, bytes(keys.indexOf(key), 10))));

    keys.forEach(key -> assertThat(done(storage.get(key))).contains(bytes(keys.indexOf(key), 10)));
    assertThat(done(storage.list("a")))
        .containsExactlyInAnyOrder(keys.get(0), keys.get(2), keys.get(3));
    assertThat(done(storage.list("unknown"))).isEmpty();
  }

  @Test
  void replacedSegmentCountsOnce() {
    done(storage.store(key(1), bytes(1, LIMIT)));
    done(storage.store(key(1), bytes(2, LIMIT)));

    assertThat(done(storage.clean(Set.of()))).isEmpty();
    assertThat(done(storage.get(key(1)))).contains(bytes(2, LIMIT));
  }

  @Test
  void evictsOnlyInCleanAndSparesLockedSegments() {
    for (int n = 0; n < 5; n++) {
      done(storage.store(key(n), bytes(n, LIMIT / 3)));
    }
    assertThat(done(storage.list("swarm"))).hasSize(5);
    done(storage.get(key(1)));

    assertThat(done(storage.clean(Set.of(key(0))))).containsExactly(key(2), key(3));
    assertThat(done(storage.list("swarm"))).containsExactlyInAnyOrder(key(0), key(1), key(4));
  }

  @Test
  void lockedSegmentMayExceedTheLimitUntilItIsReleased() {
    done(storage.store(key(1), bytes(1, 2 * LIMIT)));

    assertThat(done(storage.clean(Set.of(key(1))))).isEmpty();
    assertThat(done(storage.clean(Set.of()))).containsExactly(key(1));
  }

  @Test
  void everyCallSeesEarlierOnesThatHaveNotCompleted() {
    Random random = new Random(7);
    Map<SegmentKey, SegmentBytes> model = new LinkedHashMap<>(16, 0.75f, true);
    for (int step = 0; step < 4000; step++) {
      SegmentKey key = key(random.nextInt(30));
      switch (random.nextInt(12)) {
        case 0, 1, 2 -> {
          SegmentBytes data = bytes(step, 1 + random.nextInt(150));
          storage.store(key, data);
          model.put(key, data);
        }
        case 3 -> {
          storage.remove(key);
          model.remove(key);
        }
        case 4 -> assertThat(done(storage.clean(Set.of(key)))).isEqualTo(evict(model, key));
        default -> assertThat(done(storage.get(key)).orElse(null)).isEqualTo(model.get(key));
      }
    }
    assertThat(done(storage.list("swarm"))).containsExactlyInAnyOrderElementsOf(model.keySet());
    assertThat(storage.bytesOf("swarm"))
        .hasValue(model.values().stream().mapToLong(SegmentBytes::size).sum());
    assertThat(storage.bytesOf("unknown")).hasValue(0);
  }

  @Test
  void threadsMayShareIt() {
    List<CompletableFuture<Void>> users = new ArrayList<>();
    for (int user = 0; user < 4; user++) {
      int first = user * 100;
      users.add(
          CompletableFuture.runAsync(
              () -> {
                for (int n = first; n < first + 100; n++) {
                  storage.store(key(n), bytes(n, 50));
                  assertThat(done(storage.get(key(n)))).contains(bytes(n, 50));
                }
              },
              work -> new Thread(work).start()));
    }
    users.forEach(CompletableFuture::join);

    assertThat(done(storage.clean(Set.of()))).hasSize(400 - LIMIT / 50);
  }

  @Test
  void closingLeavesNoThreadAndMayBeRepeated() {
    done(storage.store(key(1), bytes(1, 10)));
    done(storage.get(key(1)));

    storage.close();
    storage.close();

    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().startsWith("segswarm-store"));
  }

  private static List<SegmentKey> evict(Map<SegmentKey, SegmentBytes> model, SegmentKey locked) {
    List<SegmentKey> dropped = new ArrayList<>();
    for (SegmentKey key : List.copyOf(model.keySet())) {
      if (model.values().stream().mapToInt(SegmentBytes::size).sum() > LIMIT
          && !key.equals(locked)) {
        model.remove(key);
        dropped.add(key);
      }
    }
    return dropped;
  }

  static SegmentKey key(long number) {
    return new SegmentKey("swarm", "s" + number, number);
  }

  static SegmentBytes bytes(long seed, int size) {
    byte[] bytes = new byte[size];
    new Random(seed).nextBytes(bytes);
    return SegmentBytes.wrap(bytes);
  }

  static <T> T done(CompletionStage<T> stage) {
    return stage.toCompletableFuture().join();
  }
}
