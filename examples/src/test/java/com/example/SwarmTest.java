package com.example;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.segswarm.demo.Swarm;
import dev.segswarm.demo.TestStream;
import org.junit.jupiter.api.Test;

/**
 * Real loaders on virtual time: a minute of video takes a moment, and the seed fixes the outcome.
 */
class SwarmTest {
  // @start region=swarm-test
  @Test
  void aViewerGetsMostOfTheStreamFromASeeder() {
    try (var swarm = Swarm.simulated(1).stream(TestStream.vod(30, 500_000))) {
      swarm.seeder();
      var viewer = swarm.viewer();

      swarm.runUntil(viewer::finished);

      assertEquals(0, viewer.stalls());
      assertTrue(viewer.bytesFromPeers() > viewer.bytesFromOrigin());
    }
  }
  // @end
}
