package dev.segswarm.trackerserver.internal.net;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.segswarm.trackerserver.Frames;
import dev.segswarm.trackerserver.internal.protocol.Slice;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FrameReaderTest {
  private static final int LIMIT = 70_000;

  /** What a reader hears when the stream comes in pieces of the given size. */
  private static List<String> hear(byte[] stream, int pieceSize) {
    var heard = new ArrayList<String>();
    var broken = new AtomicBoolean();
    var reader =
        new FrameReader(
            new byte[LIMIT],
            new FrameReader.Listener() {
              @Override
              public boolean onFrame(int opcode, Slice payload) {
                assertThat(payload.length()).isLessThanOrEqualTo(LIMIT);
                return heard.add(opcode + ":" + HexFormat.of().formatHex(payload.copy().bytes()));
              }

              @Override
              public void onViolation(int closeCode, String reason) {
                broken.set(heard.add("close " + closeCode));
              }
            });
    var channel = new EmbeddedChannel(reader);
    for (int at = 0; at < stream.length && !broken.get(); at += pieceSize) {
      channel.writeInbound(
          Unpooled.copiedBuffer(stream, at, Math.min(stream.length - at, pieceSize)));
      assertThat(reader.heldBytes()).isLessThan(4 * (LIMIT + pieceSize));
    }
    channel.finishAndReleaseAll();
    return heard;
  }

  @Property(tries = 60, seed = "1")
  void messagesSurviveAnyFragmentationAndAnyPacketSize(@ForAll long seed) {
    var random = new Random(seed);
    var stream = new ByteArrayOutputStream();
    var sent = new ArrayList<String>();
    for (int size : new int[] {0, 1, 125, 126, random.nextInt(3000), 65_535, 65_536, LIMIT}) {
      byte[] message = new byte[size];
      random.nextBytes(message);
      int cut = random.nextInt(size + 1);
      if (random.nextBoolean()) {
        stream.writeBytes(Frames.of(Frames.FINAL | 1, message));
      } else {
        stream.writeBytes(Frames.of(2, Arrays.copyOf(message, cut)));
        stream.writeBytes(Frames.of(Frames.FINAL | 9, new byte[] {7}));
        stream.writeBytes(Frames.of(Frames.FINAL, Arrays.copyOfRange(message, cut, size)));
        sent.add("9:07");
      }
      sent.add("1:" + HexFormat.of().formatHex(message));
    }

    assertThat(hear(stream.toByteArray(), 3 + random.nextInt(1 << random.nextInt(18))))
        .isEqualTo(sent);
  }

  @ParameterizedTest
  @CsvSource({
    "8100, 1002, not masked",
    "c18000000000, 1002, compressed",
    "808000000000, 1002, a continuation of nothing",
    "018000000000818000000000, 1002, a message inside a message",
    "838000000000, 1002, a reserved type",
    "098000000000, 1002, a fragmented ping",
    "89fe007e, 1002, a long ping",
    "81ff0000000000011171, 1009, one byte too long",
    "81ff8000000000000000, 1002, a negative length"
  })
  void brokenStreamsAreRefused(String hex, int code, String fault) {
    assertThat(hear(HexFormat.of().parseHex(hex), 1)).as(fault).containsExactly("close " + code);
  }

  @Test
  void fragmentsCannotAddUpToMoreThanTheLimit() {
    var stream = new ByteArrayOutputStream();
    stream.writeBytes(Frames.of(1, new byte[1]));
    stream.writeBytes(Frames.of(Frames.FINAL, new byte[LIMIT]));

    assertThat(hear(stream.toByteArray(), 1000)).containsExactly("close 1009");
  }

  @FuzzTest(maxDuration = "40s")
  void packetBoundariesNeverMatter(byte[] stream) {
    assertThat(hear(stream, 3)).isEqualTo(hear(stream, stream.length));
  }
}
