package dev.segswarm.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.io.IOException;
import org.junit.jupiter.api.Test;

/** What a program gets by depending on this module. */
class ClassPathTest {
  @Test
  void aLocalSwarmStartsItsTrackerWithoutTheRedisClient() throws IOException {
    assertThatExceptionOfType(ClassNotFoundException.class)
        .isThrownBy(() -> Class.forName("io.lettuce.core.RedisClient"));

    try (Swarm swarm = Swarm.local()) {
      assertThat(swarm.trackerUrl()).startsWith("ws://127.0.0.1:");
    }
  }
}
