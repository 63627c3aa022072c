package dev.segswarm.core.loader;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.internal.sim.NetworkConditions;
import dev.segswarm.core.internal.sim.OriginServer;
import org.junit.jupiter.api.Test;

/** A peer that loads small segments as fast as a local network allows keeps within the limits. */
class FastDownloadTest {
  private static final int COUNT = 2500;
  private static final long NEAR = MILLI / 5;

  private final Rig rig = new Rig(1, new NetworkConditions(NEAR, NEAR, 0, NEAR, NEAR, Rig.FAST));

  FastDownloadTest() {
    rig.fault = (seen, answer) -> OriginServer.Answer.of(Rig.bytes(seen.number()).slice(0, 600));
  }

  @Test
  void fromTheOriginBesideAnIdlePeer() {
    Client idle = rig.client();
    idle.join(0);
    Client fast = rig.client().join(1);

    race(fast);

    assertStillLinked(idle, fast);
  }

  @Test
  void fromAPeer() {
    Client holder = rig.client(settings -> settings.cachedSegmentsCount(COUNT));
    race(holder);
    Client fast = rig.client().join(1);
    rig.requests.clear();

    race(fast);

    assertStillLinked(holder, fast);
    assertThat(rig.fetched()).hasSizeLessThan(COUNT / 100);
  }

  /** Moves a window of segments on as soon as its first has come. */
  private void race(Client client) {
    boolean[] here = new boolean[COUNT];
    client.loader.on(
        LoaderEvent.SegmentLoaded.class, event -> here[Client.number(event.segment())] = true);
    for (int number = 0; number < COUNT; number++) {
      int first = number;
      client.load(rig.due(first, Math.min(5, COUNT - first), ofSeconds(3)));
      rig.run(ofNanos(50_000));
      rig.until(() -> here[first]);
    }
  }

  private void assertStillLinked(Client one, Client other) {
    rig.run(ofSeconds(1));
    assertThat(one.events(LoaderEvent.PeerClose.class)).isEmpty();
    assertThat(other.peerIds()).containsExactly(one.id());
  }
}
