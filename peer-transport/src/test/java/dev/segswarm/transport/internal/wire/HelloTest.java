package dev.segswarm.transport.internal.wire;

import static dev.segswarm.transport.internal.wire.FrameSamples.hex;
import static dev.segswarm.transport.internal.wire.FrameSamples.joined;
import static dev.segswarm.transport.internal.wire.FrameSamples.message;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HelloTest {
  @Test
  void itKeepsItsBytes() {
    byte[] bytes = hex("63737472 53 76 01 01 77 01 02 63656e64");

    assertThat(joined(new Hello(1, 2).encode())).isEqualTo(bytes);
    assertThat(Hello.from(message(bytes))).isEqualTo(new Hello(1, 2));
  }

  @Test
  void aChangeOutsideTheVersionsMakesItSomethingElse() {
    byte[] bytes = joined(Hello.OURS.encode());
    List<Integer> tolerated = new ArrayList<>();
    for (int at = 0; at < bytes.length; at++) {
      byte[] changed = bytes.clone();
      changed[at] ^= 2;
      if (Hello.from(message(changed)) != null) {
        tolerated.add(at);
      }
      assertThat(Hello.from(message(Arrays.copyOf(bytes, at)))).isNull();
    }

    assertThat(tolerated).containsExactly(7, 10);
  }

  @ParameterizedTest
  @CsvSource({"1, 1, false", "1, 2, true", "3, 9, true", "4, 9, false", "3, 2, false"})
  void sidesMeetIfTheyShareAVersion(int lowest, int highest, boolean meets) {
    assertThat(new Hello(2, 3).meets(new Hello(lowest, highest))).isEqualTo(meets);
  }
}
