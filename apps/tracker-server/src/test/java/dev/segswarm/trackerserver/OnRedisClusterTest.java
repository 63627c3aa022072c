package dev.segswarm.trackerserver;

import dev.segswarm.fixtures.Patience;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OnRedisClusterTest extends ClusterContract {
  @BeforeAll
  static void startNodes(@TempDir Path folder) throws Exception {
    startCluster(folder, 3);
  }

  /** On a Redis of its own, which it leaves with a dead member. */
  @Test
  void theNodesFollowAFailoverOfTheOnlyServerThatTheyWereToldOf(@TempDir Path folder)
      throws Exception {
    Redis own = keep(new Redis(folder, 3));
    int primary = own.ports().get(0);
    int replica = own.replicate(primary);
    int first = start(tracker().redis(List.of(own.uri())));
    int second = start(tracker().redis(List.of(own.uri())));
    TestSocket here = join(first);
    TestSocket there = join(second);

    own.kill(primary);
    own.cli(replica, "cluster", "failover", "takeover");

    for (int port : List.of(first, second)) {
      Patience.await().until(() -> stat(port, "redisFailures") > 0 && stat(port, "redisUp") == 1);
    }
    awaitHealed(here, there);
  }
}
