package dev.segswarm.cli;

import static org.assertj.core.api.Assertions.assertThatNoException;

import org.junit.jupiter.api.Test;

/** The command names no Redis client in its POM, and demo-swarm leaves it out. */
class ClassPathTest {
  @Test
  void dependingOnTheTrackerBringsTheRedisClient() {
    assertThatNoException().isThrownBy(() -> Class.forName("io.lettuce.core.RedisClient"));
  }
}
