package dev.segswarm.core.loader;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.FrameWriter;
import dev.segswarm.transport.internal.wire.Pieces;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A few bytes of data in a large message must not keep that message alive. */
class PaddedMessagesTest {
  private static final int MESSAGES = 6000;
  private static final int BYTES = 600;
  private static final int PADDING_FRAMES = 15;

  @Test
  void sixTimesTheHeapInPaddingIsNotKept() throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process process =
        new ProcessBuilder(
                java,
                "-Xmx60m",
                "-XX:+UseSerialGC",
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                System.getProperty("java.class.path"),
                getClass().getName())
            .redirectErrorStream(true)
            .start();

    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);

    assertThat(process.waitFor()).as(output).isZero();
    assertThat(output).contains("took " + MESSAGES * BYTES + " bytes");
  }

  /** Runs in a JVM of its own, with the small heap. */
  public static void main(String[] args) {
    Rig rig = new Rig();
    int size = 2 * MESSAGES * BYTES;
    ScriptedPeer peer = ScriptedPeer.segswarm(rig);
    peer.onFrame =
        (end, frame) -> {
          if (frame instanceof Frame.Wants) {
            end.say(new Frame.Have(0, size, Pieces.WHOLE, false));
          }
        };
    Client client = rig.client(settings -> settings.spotChecks(false)).join(1);
    client.load(rig.due(0, 1, ofMinutes(30)));
    rig.until(() -> peer.end().frames.stream().anyMatch(Frame.Request.class::isInstance));
    for (int sent = 0; sent < MESSAGES; sent++) {
      peer.end().send(List.of(padded(size, sent * BYTES)));
      rig.run(ofMillis(30));
    }
    rig.run(ofMillis(500));
    System.out.println("took " + client.tally().p2pBytes() + " bytes");
    System.exit(rig.fetched().isEmpty() ? 0 : 1);
  }

  private static ByteBuffer padded(int size, int offset) {
    ByteBuffer message = ByteBuffer.allocate(64_000);
    for (int frame = 0; frame < PADDING_FRAMES; frame++) {
      // A frame of an unknown type, 4,096 bytes long.
      message.put(new byte[] {0x7f, (byte) 0x80, 0x20}).put(new byte[4096]);
    }
    FrameWriter writer = new FrameWriter();
    writer.write(new Frame.Data(0, size, offset, List.of(ByteBuffer.allocate(BYTES))));
    writer.take().forEach(message::put);
    return message.flip();
  }
}
