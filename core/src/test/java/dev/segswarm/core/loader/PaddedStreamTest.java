package dev.segswarm.core.loader;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoaderEvent.SegmentLoaded;
import dev.segswarm.core.Scheduling;
import dev.segswarm.core.internal.sim.NetworkConditions;
import dev.segswarm.core.internal.sim.OriginServer;
import dev.segswarm.storage.SegmentBytes;
import java.util.Arrays;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Two streams of one constant bitrate have segments of one size, and the same padding. */
class PaddedStreamTest {
  private static final int COUNT = 8;

  @Property(tries = 30, seed = "3")
  void paddingDoesNotVouchForAnotherStream(
      @ForAll long seed, @ForAll Scheduling peerKind, @ForAll boolean beginsAtOrigin) {
    Rig rig = padded(seed, 3000);
    rig.holder("other", COUNT, settings -> settings.scheduling(peerKind));
    Client client = rig.client().join(1);

    client.load(rig.due(0, COUNT, ofSeconds(beginsAtOrigin ? 0 : 8)));
    rig.until(() -> client.loaded().size() == COUNT);

    for (SegmentLoaded event : client.events(SegmentLoaded.class)) {
      assertThat(event.data()).isEqualTo(content(Client.number(event.segment()), 3000));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 3000})
  void checksStayRareAmongSeveralPeers(int mediaBytes) {
    Rig rig = padded(1, mediaBytes);
    for (int i = 0; i < 3; i++) {
      rig.holder(200, settings -> settings.cachedSegmentsCount(200));
    }
    Client client = rig.client().join(3);

    for (int first = 0; first < 200; first += 10) {
      int end = first + 10;
      client.load(rig.due(first, 10, ofSeconds(8)));
      rig.until(() -> client.loaded().size() == end);
    }

    assertThat(rig.fetchedInBulk()).isEmpty();
    assertThat(client.tally().counts().spotChecks()).isBetween(1L, 20L);
  }

  private static Rig padded(long seed, int mediaBytes) {
    Rig rig = new Rig(seed, NetworkConditions.EVEN);
    rig.fault =
        (seen, answer) -> {
          int other = seen.request().url().contains("//other.") ? 5000 : 0;
          return OriginServer.Answer.of(content(seen.number() + other, mediaBytes));
        };
    return rig;
  }

  private static SegmentBytes content(int number, int mediaBytes) {
    byte[] bytes = Rig.bytes(number).toArray();
    Arrays.fill(bytes, mediaBytes, bytes.length, (byte) 0xff);
    return SegmentBytes.wrap(bytes);
  }
}
