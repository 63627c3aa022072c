package dev.segswarm.transport.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.wire.PeerMessage.Absent;
import dev.segswarm.transport.internal.wire.PeerMessage.Announcement;
import dev.segswarm.transport.internal.wire.PeerMessage.Cancel;
import dev.segswarm.transport.internal.wire.PeerMessage.Data;
import dev.segswarm.transport.internal.wire.PeerMessage.DataComplete;
import dev.segswarm.transport.internal.wire.PeerMessage.DataFollows;
import dev.segswarm.transport.internal.wire.PeerMessage.Request;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsonCodecTest {
  private static final int NO_ID = PeerMessage.NO_REQUEST_ID;

  private final Wire wire = Wire.of(Dialect.V0_6, 65_535);

  /** As P2P Media Loader 0.6.2 writes them, with single quotes for double. */
  static Stream<Arguments> stock() {
    return Stream.of(
        arguments(
            "{'c':2,'m':{'example-show+V0':['4|5|6',[0,0,1]]}}",
            new Announcement(List.of(4L, 5L), List.of(6L))),
        arguments("{'c':2,'m':{}}", new Announcement(List.of(), List.of())),
        arguments("{'c':3,'i':'example-show+V0+6'}", new Request(6, NO_ID, 0)),
        arguments("{'c':0,'i':'example-show+V0+6','s':529220}", new DataFollows(6, NO_ID, 529_220)),
        arguments("{'c':1,'i':'example-show+V0+6'}", new Absent(6, NO_ID)),
        arguments("{'c':4,'i':'example-show+V0+6'}", new Cancel(6, NO_ID)));
  }

  @ParameterizedTest
  @MethodSource("stock")
  void stockCommandsAreReadAndWrittenByteForByte(String text, PeerMessage meaning)
      throws Exception {
    assertThat(wire.read(json(text))).isEqualTo(meaning);
    assertThat(wire.write(meaning)).containsExactly(json(text));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'c':3,'i':'example-show+V1+6'}",
        "{'c':3,'i':'example-show+V0+06'}",
        "{'c':3,'i':'example-show+V0+99999999999999999999'}",
        "{'c':3,'i':'example-show+V0+'}",
        "{'c':9,'x':[{'c':3}]}",
        "{'c':4294967299,'i':'example-show+V0+6'}",
        "{'d':1}"
      })
  void otherSwarmsAndUnknownCommandsAreIgnored(String text) throws Exception {
    assertThat(wire.read(json(text))).isNull();
  }

  @Test
  void anAnnouncementKeepsOnlyOurSwarmsNumbers() throws Exception {
    String text = "{'m':{'other':['1',[0]],'example-show+V0':['7|x|9',[0,0,5]]},'c':2}";

    assertThat(wire.read(json(text))).isEqualTo(new Announcement(List.of(7L), List.of()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"{'c':3,}", "{'c':3}{'c':3}", "{'m':{'example-show+V0':[[0}", "{}"})
  void whatOnlyResemblesJsonIsData(String text) throws Exception {
    assertThat(wire.read(json(text))).isEqualTo(new Data(List.of(ByteBuffer.wrap(json(text)))));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "{'c':3}; segment id",
        "{'c':0,'i':'example-show+V0+6','s':-5}; size",
        "{'c':0,'i':'example-show+V0+6','s':1e30}; size",
        "{'c':2,'m':{'example-show+V0':['1|2|3',[0]]}}; one state for each"
      })
  void aBrokenCommandIsRefusedWithItsFault(String text, String fault) {
    assertThatThrownBy(() -> wire.read(json(text)))
        .isInstanceOf(WireException.class)
        .hasMessageContaining(fault);
  }

  @Test
  void limitsAreNamed() {
    String states = "0,".repeat(70_000);

    assertThatThrownBy(
            () -> wire.read(json("{'c':2,'m':{'example-show+V0':['',[" + states + "0]]}}")))
        .hasMessageContaining("limit of 65536 segments");
    assertThatThrownBy(() -> wire.read(json("{'x':'" + "y".repeat(262_144) + "'}")))
        .hasMessageContaining("limit of 262144 bytes");
  }

  @Test
  void theHighestNumbersAreKeptWhenOneMessageCannotHoldAll() throws Exception {
    var all = new Announcement(Wire.numbers(1_000_000, 20_000, 1), List.of());

    var arrived = (Announcement) wire.carry(all).get(0);

    assertThat(wire.write(all).get(0).length).isBetween(65_500, 65_535);
    int kept = arrived.loaded().size();
    assertThat(arrived.loaded()).isEqualTo(Wire.numbers(1_020_000 - kept, kept, 1));
  }

  @Test
  void aSwarmIdStaysText() throws Exception {
    Wire odd = Wire.of(Dialect.V0_6, "http://h/é\"},\\\n😀.m3u8+V0", 65_535);

    assertThat(odd.carry(new Absent(1, NO_ID))).containsExactly(new Absent(1, NO_ID));
  }

  @Test
  void thereIsNoCommandForTheEndOfData() {
    assertThat(wire.write(new DataComplete(6, 1))).isEmpty();
    assertThat(wire.sender().controlsTransfers()).isFalse();
  }

  private static byte[] json(String text) {
    return text.replace('\'', '"').getBytes(StandardCharsets.UTF_8);
  }
}
