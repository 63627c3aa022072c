package dev.segswarm.player.internal;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.common.internal.ViewerReport.Figure;
import dev.segswarm.core.internal.Viewing;
import java.util.EnumMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PlayMeterTest {
  private static final long SILENCE = 6 * SECOND;

  private final Map<Figure, Long> counts = new EnumMap<>(Figure.class);
  private final PlayMeter meter =
      new PlayMeter(
          new Viewing() {
            @Override
            public void setKind(ViewerReport.Kind kind) {}

            @Override
            public void count(Figure figure, long more) {
              counts.merge(figure, more, Long::sum);
            }

            @Override
            public void close() {}
          });

  @Test
  void twoTracksThatStartAndStallTogetherCountOnce() {
    meter.onFirstSegment(400 * MILLI, 400 * MILLI, SILENCE);
    meter.onFirstSegment(SECOND, SECOND, SILENCE);
    meter.onProgress(3 * SECOND, 100 * MILLI, true, SILENCE);
    meter.onProgress(13 * SECOND, 8 * SECOND, true, SILENCE);
    meter.onProgress(14 * SECOND, 9 * SECOND, true, SILENCE);

    assertThat(counts)
        .isEqualTo(
            Map.of(
                Figure.STARTS, 1L,
                Figure.STARTUP_MILLIS, 400L,
                Figure.PLAY_MILLIS, 4000L,
                Figure.STALLS, 1L,
                Figure.STALL_MILLIS, 9000L));
  }

  @Test
  void aPauseIsNeitherPlayingNorAStall() {
    meter.onFirstSegment(0, 0, SILENCE);
    meter.onProgress(2 * SECOND, 0, false, SILENCE);
    meter.onProgress(60 * SECOND, 0, true, SILENCE);

    assertThat(counts).containsOnlyKeys(Figure.STARTS, Figure.STARTUP_MILLIS);
  }

  @Test
  void aClockRunsDryWhereItsMediaEnds() {
    PlayClock clock = new PlayClock(0, 0, 0);
    clock.deliveredUntil(4 * SECOND, 0);
    clock.set(0, 2, 0);

    assertThat(clock.dryFor(SECOND, 0)).isZero();
    assertThat(clock.dryFor(5 * SECOND, 0)).isEqualTo(3 * SECOND);
    clock.set(SECOND, 0, 5 * SECOND);
    assertThat(clock.dryFor(60 * SECOND, 0)).as("paused with a buffer").isZero();
  }
}
