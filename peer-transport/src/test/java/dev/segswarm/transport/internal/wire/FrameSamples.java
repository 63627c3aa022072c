package dev.segswarm.transport.internal.wire;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** Frames of every kind, and their way through the codec. */
final class FrameSamples {
  private FrameSamples() {}

  /** One of each kind, data last, with values of every width up to the limits. */
  static List<Frame> oneOfEach(Random random) {
    List<Long> wanted =
        Stream.generate(() -> bits(random, 53))
            .limit(random.nextInt(Frame.MAX_WANTS + 1))
            .sorted()
            .toList();
    int offset = (int) bits(random, 30);
    ByteBuffer data = bytes(random, 1 + random.nextInt(300));
    Frame.Receipt receipt =
        new Frame.Receipt(
            bits(random, 53),
            size(random),
            random.nextBoolean(),
            random.nextBoolean(),
            bytes(random, 16 * (1 + random.nextInt(64))),
            bytes(random, 32),
            bytes(random, 64));
    return List.of(
        new Frame.Status(
            random.nextBoolean(),
            random.nextBoolean(),
            random.nextBoolean(),
            bits(random, 40),
            size(random)),
        new Frame.Wants(
            wanted, bits(random, 53), random.nextInt(Frame.MAX_WANTS + 1), bits(random, 32)),
        new Frame.Have(
            bits(random, 53), size(random), pieces(random), random.nextBoolean(), bits(random, 33)),
        new Frame.Withdraw(bits(random, 53)),
        new Frame.Ready(),
        new Frame.Request(bits(random, 53), pieces(random), bits(random, 32)),
        new Frame.Refuse(bits(random, 53), pieces(random)),
        new Frame.Cancel(bits(random, 53), pieces(random)),
        new Frame.Ack(bits(random, 63)),
        new Frame.Ping(random.nextLong()),
        new Frame.Pong(random.nextLong()),
        new Frame.Probe(bits(random, 53), size(random), random.nextInt(Frame.MAX_SAMPLE + 1)),
        new Frame.Sample(
            bits(random, 53),
            size(random),
            size(random),
            bytes(random, random.nextInt(Frame.MAX_SAMPLE + 1))),
        new Frame.Signed(
            bits(random, 53),
            size(random),
            bits(random, 53),
            bytes(random, 32 * (1 + random.nextInt(64))),
            bytes(random, 64),
            random.nextBoolean()
                ? null
                : new Frame.Binding(bits(random, 53), bits(random, 33), bytes(random, 64))),
        receipt,
        new Frame.Accusation(receipt, random.nextInt(64)),
        new Frame.Reset(),
        new Frame.Growing(7, false, 1L << 32),
        new Frame.Follow(7, 70_000),
        new Frame.Ends(7, 0),
        new Frame.Data(
            bits(random, 53),
            offset + data.remaining() + random.nextInt(2),
            offset,
            List.of(data)));
  }

  /** The parts that a writer gives for one message. */
  static List<ByteBuffer> write(List<Frame> frames) {
    FrameWriter writer = new FrameWriter();
    frames.forEach(writer::write);
    return writer.take();
  }

  static List<Frame> read(List<ByteBuffer> message) throws WireException {
    FrameReader reader = new FrameReader(message);
    List<Frame> frames = new ArrayList<>();
    for (Frame frame = reader.next(); frame != null; frame = reader.next()) {
      frames.add(frame);
    }
    return frames;
  }

  static List<ByteBuffer> message(byte[] bytes) {
    return List.of(ByteBuffer.wrap(bytes));
  }

  /** A message as it arrives over a real link. */
  static byte[] joined(List<ByteBuffer> parts) {
    ByteBuffer all = ByteBuffer.allocate(parts.stream().mapToInt(ByteBuffer::remaining).sum());
    parts.forEach(part -> all.put(part.duplicate()));
    return all.array();
  }

  static byte[] hex(String spaced) {
    return HexFormat.of().parseHex(spaced.replace(" ", ""));
  }

  private static long bits(Random random, int most) {
    return (random.nextInt(4) == 0 ? -1L : random.nextLong()) >>> (63 - random.nextInt(most));
  }

  private static int size(Random random) {
    return (int) bits(random, 31);
  }

  private static long pieces(Random random) {
    return random.nextBoolean() ? Pieces.WHOLE : bits(random, 64);
  }

  private static ByteBuffer bytes(Random random, int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return ByteBuffer.wrap(bytes);
  }
}
