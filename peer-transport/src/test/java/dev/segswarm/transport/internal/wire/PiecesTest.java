package dev.segswarm.transport.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PiecesTest {
  @Property(seed = "1", tries = 500)
  void piecesTileASegment(@ForAll @IntRange(min = 1) int size, @ForAll long set) {
    int count = Pieces.count(size);
    long bytesInSet = 0;
    for (int i = 0; i < count; i++) {
      int from = Pieces.start(size, i);
      int to = Pieces.start(size, i + 1);
      assertThat(Pieces.covering(size, from, to)).isEqualTo(1L << i);
      bytesInSet += (set >>> i & 1) * (to - from);
    }

    assertThat(count).isBetween(1, 64);
    assertThat(Pieces.start(size, count)).isEqualTo(size);
    assertThat(Pieces.bytes(size, set)).isEqualTo(bytesInSet);
    assertThat(Pieces.covering(size, 0, size)).isEqualTo(Pieces.all(size));
  }

  @ParameterizedTest
  @CsvSource({"0, 0, 0", "1101100, 1100, 2", "10101, 1, 3", "-1, -1, 1"})
  void runsAreUnbrokenStretches(String set, String first, int runs) {
    assertThat(Pieces.firstRun(Long.parseLong(set, 2))).isEqualTo(Long.parseLong(first, 2));
    assertThat(Pieces.runs(Long.parseLong(set, 2))).isEqualTo(runs);
  }
}
