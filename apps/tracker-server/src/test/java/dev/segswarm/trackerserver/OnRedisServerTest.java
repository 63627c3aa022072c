package dev.segswarm.trackerserver;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.fixtures.Patience;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OnRedisServerTest extends ClusterContract {
  @BeforeAll
  static void startNodes(@TempDir Path folder) throws Exception {
    startCluster(folder, 1);
  }

  @Test
  void ofTwoPeersThatTookOneIdWhileApartOneKeepsIt() throws Exception {
    int port = redis.ports().get(0);
    redis.kill(port);
    String peerId = Messages.id();
    try {
      connect(node(0)).ask(Messages.announce(swarm, peerId, 0));
      connect(node(1)).ask(Messages.announce(swarm, peerId, 0));
      assertThat(stat(node(0), "peers") + stat(node(1), "peers")).isGreaterThanOrEqualTo(2);
    } finally {
      redis.launch(port);
    }

    Patience.await().until(() -> stat(node(0), "peers") + stat(node(1), "peers") == 1);
    TestSocket observer = connect(node(2));
    Patience.await().until(() -> observer.count(swarm) == 1);
  }
}
