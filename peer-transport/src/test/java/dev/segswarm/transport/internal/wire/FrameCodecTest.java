package dev.segswarm.transport.internal.wire;

import static dev.segswarm.transport.internal.wire.FrameSamples.hex;
import static dev.segswarm.transport.internal.wire.FrameSamples.joined;
import static dev.segswarm.transport.internal.wire.FrameSamples.message;
import static dev.segswarm.transport.internal.wire.FrameSamples.oneOfEach;
import static dev.segswarm.transport.internal.wire.FrameSamples.read;
import static dev.segswarm.transport.internal.wire.FrameSamples.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class FrameCodecTest {
  /** Released peers read these bytes, so they never change. */
  static Stream<Arguments> vectors() {
    ByteBuffer two = ByteBuffer.wrap(hex("aabb"));
    return Stream.of(
        arguments(new Frame.Data(5, 300, 2, List.of(two)), "00 05 ac02 02 aabb"),
        arguments(new Frame.Status(true, false, true, 300, 7), "01 04 05 ac02 07"),
        arguments(new Frame.Wants(List.of(5L, 7L), 9, 2, 100), "02 06 09 02 64 02 05 02"),
        arguments(new Frame.Have(5, 300, Pieces.WHOLE, true), "03 05 05 ac02 00 01"),
        arguments(new Frame.Have(5, 300, Pieces.WHOLE, true, 129), "03 07 05 ac02 00 01 8101"),
        arguments(new Frame.Withdraw(5), "04 01 05"),
        arguments(new Frame.Ready(), "05 00"),
        arguments(new Frame.Request(5, 0b110, 100), "06 03 05 07 64"),
        arguments(new Frame.Refuse(5, 1), "07 02 05 02"),
        arguments(new Frame.Cancel(5, Pieces.WHOLE), "08 02 05 00"),
        arguments(new Frame.Ack(300), "09 02 ac02"),
        arguments(new Frame.Ping(1), "0a 01 01"),
        arguments(new Frame.Pong(-1), "0b 0a ffffffffffffffffff01"),
        arguments(new Frame.Probe(5, 300, 16), "0c 04 05 ac02 10"),
        arguments(new Frame.Sample(5, 9, 1, two), "0d 06 05 09 01 02 aabb"),
        arguments(new Frame.Growing(7, true, 9), "18 03 07 01 09"),
        arguments(new Frame.Follow(7, 300), "19 03 07 ac 02"),
        arguments(new Frame.Ends(7, 300), "1a 03 07 ac 02"),
        arguments(new Frame.Signed(5, 9, 1, two, two, null), "0e 09 05 09 01 02 aabb 02 aabb"),
        arguments(
            new Frame.Signed(5, 9, 1, two, two, new Frame.Binding(3, 4, two)),
            "0e 0e 05 09 01 02 aabb 02 aabb 03 04 02 aabb"),
        arguments(
            new Frame.Receipt(5, 9, true, true, two, two, two),
            "10 0c 05 09 03 02 aabb 02 aabb 02 aabb"),
        arguments(
            new Frame.Accusation(new Frame.Receipt(5, 9, true, false, two, two, two), 7),
            "11 0d 05 09 01 02 aabb 02 aabb 02 aabb 07"),
        arguments(new Frame.Reset(), "0f 00"));
  }

  @ParameterizedTest
  @MethodSource("vectors")
  void framesKeepTheirBytes(Frame frame, String bytes) throws WireException {
    assertThat(joined(write(List.of(frame)))).isEqualTo(hex(bytes));
    assertThat(read(message(hex(bytes)))).containsExactly(frame);
  }

  @Test
  void theSamplesCoverEveryKindOfFrame() {
    assertThat(oneOfEach(new Random(1)))
        .<Class<?>>map(Object::getClass)
        .containsExactlyInAnyOrder(Frame.class.getPermittedSubclasses());
  }

  @Property(seed = "1", tries = 300)
  void framesComeBackAsTheyWereWrittenInPartsOrJoined(@ForAll long seed) throws WireException {
    List<Frame> frames = new ArrayList<>(oneOfEach(new Random(seed)));
    Collections.shuffle(frames.subList(0, frames.size() - 1), new Random(seed));
    List<ByteBuffer> parts = write(frames);

    assertThat(read(parts)).isEqualTo(frames);
    assertThat(read(message(joined(parts)))).isEqualTo(frames);
  }

  @Property(seed = "2", tries = 100)
  void aFrameThatIsCutAnywhereIsRefused(@ForAll long seed) {
    Random random = new Random(seed);
    for (Frame frame : oneOfEach(random)) {
      byte[] head = joined(write(List.of(frame)).subList(0, 1));
      byte[] cut = Arrays.copyOf(head, 1 + random.nextInt(head.length - 1));

      assertThatThrownBy(() -> read(message(cut)), "%s", frame).isInstanceOf(WireException.class);
    }
  }

  @Test
  void framesAndFieldsOfALaterVersionAreSkipped() throws WireException {
    assertThat(read(message(hex("c8 03 ffffff  04 03 05 ffff  01 03 7a 00 00"))))
        .containsExactly(new Frame.Withdraw(5), new Frame.Status(false, true, false, 0, 0));
  }

  @ParameterizedTest
  @CsvSource({
    "04 8120, a frame's length is over the limit of 4096",
    "04 05 01, a frame is cut short",
    "04 01 80 01, a number is cut short or too long",
    "0a 0b 8080808080808080808001, a number is cut short or too long",
    "04 08 8080808080808010, a sequence is over the limit of 9007199254740991",
    "02 0d 00 00 00 02 ffffffffffffff0f 01, a sequence is over the limit",
    "02 04 00 00 00 41, the count of wanted segments is over the limit of 64",
    "02 04 00 41 00 00, the span ahead is over the limit of 64",
    "03 08 05 8080808008 00 00, a size is over the limit",
    "0c 04 05 00 8108, a probe's length is over the limit of 1024",
    "0d 08 05 09 01 ffffffff07, a frame is cut short",
    "00 05 02 01 aabb, data lies outside its segment",
    "00 05 ffffffff07 ffffffff07 aa, data lies outside its segment",
    "00 05 02 00, data lies outside its segment"
  })
  void faultsAreNamed(String bytes, String fault) {
    assertThatThrownBy(() -> read(message(hex(bytes))))
        .isInstanceOf(WireException.class)
        .hasMessageContaining(fault);
  }

  @Test
  void aMessageIsReadFromItsPositionAndLeftAsItWas() throws WireException {
    ByteBuffer buffer =
        ByteBuffer.wrap(hex("ffff 05 00 00 05 02 00 aabb ff"), 2, 8).asReadOnlyBuffer();

    assertThat(read(List.of(buffer)))
        .containsExactly(new Frame.Ready(), new Frame.Data(5, 2, 0, message(hex("aabb"))));
    assertThat(buffer.position()).isEqualTo(2);
  }

  @Test
  void aWriterStartsAnewAfterEachMessage() throws WireException {
    FrameWriter writer = new FrameWriter();
    int most = Integer.MAX_VALUE;
    writer.write(new Frame.Data((1L << 53) - 1, most, most - 1, message(hex("aa"))));
    assertThat(writer.size()).isLessThanOrEqualTo(FrameWriter.DATA_HEADER);
    writer.take();

    writer.write(new Frame.Reset());

    assertThat(joined(writer.take())).isEqualTo(hex("0f 00"));
  }
}
