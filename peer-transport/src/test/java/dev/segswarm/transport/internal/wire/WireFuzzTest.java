package dev.segswarm.transport.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.wire.PeerMessage.Announcement;
import dev.segswarm.transport.internal.wire.PeerMessage.Cancel;
import dev.segswarm.transport.internal.wire.PeerMessage.Data;
import dev.segswarm.transport.internal.wire.PeerMessage.DataFollows;
import dev.segswarm.transport.internal.wire.PeerMessage.Request;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

/** Replays the seeds. With {@code JAZZER_FUZZ=1} and one method selected, it searches for more. */
class WireFuzzTest {
  static Stream<byte[]> seeds() {
    List<PeerMessage> commands =
        List.of(
            new Announcement(Wire.numbers(250, 10, 1), List.of(1L << 40)),
            new Request(5, 806, 1000),
            new DataFollows(5, 806, 529_220),
            new Cancel(5, 806));
    return Stream.of(Dialect.V0_6, Dialect.V2_3)
        .flatMap(dialect -> commands.stream().map(Wire.of(dialect, 65_535)::write))
        .flatMap(List::stream);
  }

  @MethodSource("seeds")
  @FuzzTest(maxDuration = "30s")
  void json(byte[] input) {
    readAndWriteAgain(Dialect.V0_6, List.of(input));
  }

  /** A line feed parts the input into messages, so that long commands are reached. */
  @MethodSource("seeds")
  @FuzzTest(maxDuration = "30s")
  void binary(byte[] input) {
    String[] messages = new String(input, StandardCharsets.ISO_8859_1).split("\n");
    readAndWriteAgain(
        Dialect.V2_3,
        Stream.of(messages).map(text -> text.getBytes(StandardCharsets.ISO_8859_1)).toList());
  }

  /** Anything may be refused, but only with a WireException. What is read can be passed on. */
  private static void readAndWriteAgain(Dialect dialect, List<byte[]> messages) {
    Wire wire = Wire.of(dialect, 65_535);
    for (byte[] message : messages) {
      PeerMessage read;
      try {
        read = wire.read(message);
      } catch (WireException refused) {
        return;
      }
      if (read instanceof Data data) {
        assertThat(Parts.toArray(data.parts())).isEqualTo(message);
      } else if (read != null) {
        PeerMessage again = carry(dialect, read);
        // An announcement is sorted on its first way through.
        assertThat(again).isEqualTo(read instanceof Announcement ? carry(dialect, again) : read);
      }
    }
  }

  private static PeerMessage carry(Dialect dialect, PeerMessage command) {
    try {
      return Wire.of(dialect, 65_535).carry(command).get(0);
    } catch (WireException e) {
      throw new AssertionError("we refuse what we wrote for " + command, e);
    }
  }
}
