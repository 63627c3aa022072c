package dev.segswarm.transport.internal.wire;

import static dev.segswarm.transport.internal.wire.FrameSamples.joined;
import static dev.segswarm.transport.internal.wire.FrameSamples.message;
import static dev.segswarm.transport.internal.wire.FrameSamples.oneOfEach;
import static dev.segswarm.transport.internal.wire.FrameSamples.read;
import static dev.segswarm.transport.internal.wire.FrameSamples.write;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

/** Tests replay the seeds and what has been found; {@code scripts/fuzz} searches for more. */
class ExtensionFuzzTest {
  static Stream<byte[]> seeds() {
    return Stream.concat(
            oneOfEach(new Random(1)).stream().map(frame -> write(List.of(frame))),
            Stream.of(Hello.OURS.encode()))
        .map(FrameSamples::joined);
  }

  /** Anything may be refused, but only with a WireException. What is read can be passed on. */
  @MethodSource("seeds")
  @FuzzTest(maxDuration = "30s")
  void helloAndFrames(byte[] input) throws WireException {
    Hello hello = Hello.from(message(input));
    if (hello != null) {
      assertThat(joined(hello.encode())).isEqualTo(input);
    }
    List<Frame> frames;
    try {
      frames = read(message(input));
    } catch (WireException refused) {
      return;
    }
    assertThat(read(write(frames))).isEqualTo(frames);
  }
}
