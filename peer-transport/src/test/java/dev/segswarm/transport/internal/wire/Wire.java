package dev.segswarm.transport.internal.wire;

import dev.segswarm.transport.Dialect;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;

/** Two codecs of one dialect, back to back. */
record Wire(WireCodec sender, WireCodec receiver) {
  static final String SWARM = "example-show+V0";

  static Wire of(Dialect dialect, int maxMessageSize) {
    return of(dialect, SWARM, maxMessageSize);
  }

  static Wire of(Dialect dialect, String swarm, int maxMessageSize) {
    return new Wire(
        WireCodecs.create(dialect, swarm, maxMessageSize),
        WireCodecs.create(dialect, swarm, maxMessageSize));
  }

  static List<Long> numbers(long first, int count, long step) {
    return LongStream.range(0, count).map(i -> first + i * step).boxed().toList();
  }

  List<PeerMessage> carry(PeerMessage message) throws WireException {
    List<PeerMessage> arrived = new ArrayList<>();
    for (List<ByteBuffer> parts : sender.encode(message)) {
      PeerMessage decoded = receiver.decode(parts);
      if (decoded != null) {
        arrived.add(decoded);
      }
    }
    return arrived;
  }

  PeerMessage read(byte[] message) throws WireException {
    return receiver.decode(List.of(ByteBuffer.wrap(message)));
  }

  List<byte[]> write(PeerMessage message) {
    return sender.encode(message).stream().map(Parts::toArray).toList();
  }
}
