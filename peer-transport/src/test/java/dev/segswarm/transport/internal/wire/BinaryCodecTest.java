package dev.segswarm.transport.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.wire.PeerMessage.Absent;
import dev.segswarm.transport.internal.wire.PeerMessage.Announcement;
import dev.segswarm.transport.internal.wire.PeerMessage.Cancel;
import dev.segswarm.transport.internal.wire.PeerMessage.DataComplete;
import dev.segswarm.transport.internal.wire.PeerMessage.DataFollows;
import dev.segswarm.transport.internal.wire.PeerMessage.Request;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class BinaryCodecTest {
  private final Wire wire = Wire.of(Dialect.V2_3, 65_535);

  /** The bodies were captured from Chromium running P2P Media Loader 2.3.1. */
  static Stream<Arguments> captured() {
    return Stream.of(
        arguments(
            "00 6c10010101 03 7010010102 0405", new Announcement(List.of(3L), List.of(4L, 5L))),
        arguments("01 690105 72020326", new Request(5, 806, 0)),
        arguments("02 690105 7303081344 72020326", new DataFollows(5, 806, 529_220)),
        arguments("03 690106 720203de", new DataComplete(6, 990)),
        arguments("05 690105 72020326", new Cancel(5, 806)));
  }

  @ParameterizedTest
  @MethodSource("captured")
  void capturedCommandsAreReadAndWrittenByteForByte(String body, PeerMessage meaning)
      throws Exception {
    assertThat(wire.read(command(body))).isEqualTo(meaning);
    assertThat(wire.write(meaning)).containsExactly(command(body));
  }

  @Test
  void aStockPeersFullBlockHasCountZero() throws Exception {
    StringBuilder members = new StringBuilder();
    Wire.numbers(0, 256, 1).forEach(low -> members.append("%02x".formatted(low)));

    assertThat(wire.read(command("00 6c1002 020100" + members + "020201 00")))
        .isEqualTo(new Announcement(Wire.numbers(256, 257, 1), List.of()));
  }

  @Test
  void ourFullBlockIsTwoGroups() {
    byte[] sent = wire.write(new Announcement(Wire.numbers(256, 256, 1), List.of())).get(0);

    assertThat(HexFormat.of().formatHex(sent, 4, 16))
        .isEqualTo("006c1002" + "02010100" + "0201ff01");
  }

  @Test
  void theHighestNumbersAreKeptWhenGroupsRunOut() throws Exception {
    assertThat(wire.carry(new Announcement(Wire.numbers(0, 1000, 1000), List.of())))
        .containsExactly(new Announcement(Wire.numbers(745_000, 255, 1000), List.of()));
  }

  @Test
  void whatWeAnnounceStaysWithinWhatWeAccept() throws Exception {
    List<Long> many = Wire.numbers(0, 100_000, 1).stream().filter(n -> n % 256 != 0).toList();

    var arrived = (Announcement) wire.carry(new Announcement(many, many)).get(0);

    assertThat(arrived.loaded().size() + arrived.fetching().size()).isEqualTo(65_536);
    assertThat(arrived.loaded()).endsWith(99_999L);
  }

  @Test
  void unknownCommandsAndFieldsAreSkipped() throws Exception {
    assertThat(wire.read(command("40 ffffff"))).isNull();
    assertThat(wire.read(command("04 7a2002 6869 690105 79100101 0107 720101")))
        .isEqualTo(new Absent(5, 1));
  }

  @ParameterizedTest
  @CsvSource({
    "'', empty",
    "01 690105, lacks the integer 'r'",
    "01 6901, ends inside",
    "01 6900, 1 to 8 bytes",
    "01 6909 000000000000000001, 1 to 8 bytes",
    "01 6930, unknown value type 3",
    "02 690105 720101 730181, is negative",
    "01 690105 720101 620181, is negative",
    "01 690105 72050100000000, out of range",
    "00 6c1001 0105 0102, ends inside"
  })
  void aBrokenCommandIsRefusedWithItsFault(String body, String fault) {
    assertThatThrownBy(() -> wire.read(command(body)))
        .isInstanceOf(WireException.class)
        .hasMessageContaining(fault);
  }

  @Test
  void piecesOutOfOrderAreRefused() throws Exception {
    assertThatThrownBy(() -> wire.read(ascii("dstr.cend"))).hasMessageContaining("out of order");
    assertThat(wire.read(ascii("cstr.dend"))).isNull();
    assertThatThrownBy(() -> wire.read(ascii("cstr.cend"))).hasMessageContaining("out of order");
  }

  @Test
  void aCommandWithoutEndMeetsTheLimit() throws Exception {
    wire.read(ascii("cstr.dend"));
    byte[] piece = ascii("dstr" + ".".repeat(60_000) + "dend");
    for (int i = 0; i < 4; i++) {
      assertThat(wire.read(piece)).isNull();
    }

    assertThatThrownBy(() -> wire.read(piece)).hasMessageContaining("limit of 262144 bytes");
  }

  @Test
  void anOversizedAnnouncementMeetsTheLimit() {
    String set = "10ff" + ("0100" + "00".repeat(256)).repeat(255);

    assertThatThrownBy(() -> wire.read(command("00 6c" + set + "70" + set)))
        .hasMessageContaining("limit of 65536 segments");
  }

  private static byte[] command(String body) {
    return HexFormat.of().parseHex("63737472" + body.replace(" ", "") + "63656e64");
  }

  private static byte[] ascii(String text) {
    return text.getBytes(StandardCharsets.US_ASCII);
  }
}
