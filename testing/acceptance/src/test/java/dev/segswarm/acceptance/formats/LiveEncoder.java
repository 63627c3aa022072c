package dev.segswarm.acceptance.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Clips;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A video without end, as CMAF chunks that come into being by the clock. */
final class LiveEncoder {
  static final int PART_MILLIS = 500;
  static final int PARTS_PER_SEGMENT = 4;

  /** The stream has run this long already, so that players find a window to start in. */
  static final Duration HEAD_START = Duration.ofSeconds(20);

  private final byte[] init;
  private final List<byte[]> chunks = new ArrayList<>();
  private final long zeroMillis;

  LiveEncoder() throws IOException {
    String options =
        "-map 0:v:0 -c copy -movflags empty_moov+default_base_moof -frag_duration 500000 live.mp4";
    byte[] file = Files.readAllBytes(Clips.make("chunks", options).resolve("live.mp4"));
    int chunkStart = -1;
    int initEnd = 0;
    for (int at = 0; at < file.length; at += ByteBuffer.wrap(file).getInt(at)) {
      int end = at + ByteBuffer.wrap(file).getInt(at);
      switch (new String(file, at + 4, 4, UTF_8)) {
        case "moov" -> initEnd = end;
        case "moof" -> chunkStart = at;
        case "mdat" -> chunks.add(Arrays.copyOfRange(file, chunkStart, end));
        default -> {}
      }
    }
    init = Arrays.copyOf(file, initEnd);
    assertThat(chunks).hasSize(Clips.SECONDS * 1000 / PART_MILLIS);
    zeroMillis = System.currentTimeMillis() - HEAD_START.toMillis();
  }

  /** The wall-clock time of the first picture. */
  Instant zero() {
    return Instant.ofEpochMilli(zeroMillis);
  }

  byte[] init() {
    return init;
  }

  /** How many parts are complete. */
  int published() {
    return (int) ((System.currentTimeMillis() - zeroMillis) / PART_MILLIS);
  }

  /** Waits until a part is complete. The clip loops, with its decode times going on. */
  byte[] awaitPart(int number) throws InterruptedException {
    while (published() <= number) {
      Thread.sleep(
          Math.max(1, zeroMillis + (number + 1L) * PART_MILLIS - System.currentTimeMillis()));
    }
    byte[] chunk = chunks.get(number % chunks.size()).clone();
    long ticksPerPart = ByteBuffer.wrap(chunks.get(1)).getLong(decodeTimeAt(chunks.get(1)));
    return ByteBuffer.wrap(chunk).putLong(decodeTimeAt(chunk), number * ticksPerPart).array();
  }

  private static int decodeTimeAt(byte[] chunk) {
    return new String(chunk, StandardCharsets.ISO_8859_1).indexOf("tfdt") + 8;
  }
}
