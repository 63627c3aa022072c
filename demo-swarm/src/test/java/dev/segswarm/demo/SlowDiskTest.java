package dev.segswarm.demo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.storage.MemoryStorage;
import dev.segswarm.storage.SegmentStorage;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class SlowDiskTest {
  @Test
  void seederFetchesNoFasterThanItsStoreWrites() {
    CompletableFuture<Void> written = new CompletableFuture<>();
    SegmentStorage memory = MemoryStorage.builder().build();
    SegmentStorage slow =
        (SegmentStorage)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {SegmentStorage.class},
                (self, method, arguments) -> {
                  Object result = method.invoke(memory, arguments);
                  return method.getName().equals("store") ? written : result;
                });
    try (Swarm swarm = Swarm.simulated(1).stream(TestStream.vod(100, 1000))) {
      Member seeder = swarm.seeder(settings -> settings.segmentsStorage(slow));

      swarm.runFor(Duration.ofMinutes(1));
      assertThat(seeder.bytesFromOrigin()).isBetween(1000L, 5000L);

      written.complete(null);
      swarm.runFor(Duration.ofMinutes(1));
      assertThat(seeder.bytesFromOrigin()).isEqualTo(100_000);
    }
  }
}
