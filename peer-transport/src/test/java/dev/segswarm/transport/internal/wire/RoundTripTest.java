package dev.segswarm.transport.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.wire.PeerMessage.Absent;
import dev.segswarm.transport.internal.wire.PeerMessage.Announcement;
import dev.segswarm.transport.internal.wire.PeerMessage.Cancel;
import dev.segswarm.transport.internal.wire.PeerMessage.Data;
import dev.segswarm.transport.internal.wire.PeerMessage.DataFollows;
import dev.segswarm.transport.internal.wire.PeerMessage.Request;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.Size;

class RoundTripTest {
  @Property(seed = "1", tries = 300)
  void commandsSurvive(
      @ForAll Dialect dialect,
      @ForAll @IntRange(min = 16, max = 200) int maxSize,
      @ForAll @LongRange(min = -Long.MAX_VALUE) long number,
      @ForAll @IntRange int requestId,
      @ForAll @LongRange long bytes)
      throws Exception {
    Wire wire = Wire.of(dialect, maxSize);
    boolean full = wire.sender().controlsTransfers();
    int id = full ? requestId : PeerMessage.NO_REQUEST_ID;

    for (PeerMessage command :
        List.of(
            new Request(number, id, full ? bytes : 0),
            new DataFollows(number, id, bytes),
            new Absent(number, id),
            new Cancel(number, id))) {
      assertThat(wire.carry(command)).containsExactly(command);
    }
  }

  @Property(seed = "2", tries = 200)
  void announcementsSurviveWhereverTheyStart(
      @ForAll Dialect dialect,
      @ForAll @LongRange(min = -100_000, max = 1L << 53) long first,
      @ForAll @IntRange(max = 1500) int run,
      @ForAll @Size(max = 100) Set<@IntRange(min = 1500, max = 1_000_000) Integer> scattered,
      @ForAll @IntRange(min = 16, max = 3000) int pieceSize)
      throws Exception {
    int maxSize = dialect == Dialect.V0_6 ? 65_535 : pieceSize;
    Wire wire = Wire.of(dialect, maxSize);
    List<Long> fetching = scattered.stream().sorted().map(offset -> first + offset).toList();
    Announcement announcement = new Announcement(Wire.numbers(first, run, 1), fetching);

    assertThat(wire.carry(announcement)).containsExactly(announcement);
    assertThat(wire.write(announcement)).allMatch(message -> message.length <= maxSize);
  }

  @Property(seed = "3", tries = 600)
  void dataStaysDataAndIsNotCopied(
      @ForAll Dialect dialect,
      @ForAll @IntRange(min = 16, max = 24) int maxSize,
      @ForAll("resemblingCommands") List<String> pieces)
      throws Exception {
    byte[] bytes = String.join("", pieces).getBytes(StandardCharsets.US_ASCII);
    List<ByteBuffer> parts = new ArrayList<>();
    int at = 0;
    for (String piece : pieces) {
      parts.add(ByteBuffer.wrap(bytes, at, piece.length()));
      at += piece.length();
    }

    ByteArrayOutputStream arrived = new ByteArrayOutputStream();
    for (PeerMessage message : Wire.of(dialect, maxSize).carry(new Data(parts))) {
      List<ByteBuffer> carried = ((Data) message).parts();
      assertThat(Parts.size(carried)).isBetween(1, maxSize);
      assertThat(carried).allMatch(part -> part.array() == bytes);
      arrived.write(Parts.toArray(carried));
    }
    assertThat(arrived.toByteArray()).isEqualTo(bytes);
  }

  @Provide
  Arbitrary<List<String>> resemblingCommands() {
    return Arbitraries.of(
            "cstr", "cend", "dstr", "dend", "cs", "tr", "{\"c\":9}", "{\"c\":3", "}", "")
        .list()
        .ofMaxSize(12);
  }
}
