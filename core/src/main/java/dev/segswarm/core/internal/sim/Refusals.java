package dev.segswarm.core.internal.sim;

import static dev.segswarm.core.internal.Nanos.MILLI;

import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.transport.internal.link.Link;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.FrameReader;
import dev.segswarm.transport.internal.wire.FrameWriter;
import dev.segswarm.transport.internal.wire.WireException;
import java.nio.ByteBuffer;
import java.util.List;

/** Refuses the extension's requests before a node sees them, so that it goes on announcing. */
final class Refusals {
  /** As long as a busy uplink takes to have room again, so that the refusal looks honest. */
  private static final long PAUSE = 200 * MILLI;

  private Refusals() {}

  /** Answers the requests in a message, and gives the rest of it, which may be an empty list. */
  static List<ByteBuffer> intercept(List<ByteBuffer> message, Link link, EventLoop loop) {
    FrameWriter rest = new FrameWriter();
    FrameWriter replies = new FrameWriter();
    try {
      FrameReader reader = new FrameReader(message);
      for (Frame frame = reader.next(); frame != null; frame = reader.next()) {
        if (frame instanceof Frame.Request request) {
          replies.write(new Frame.Refuse(request.number(), request.pieces()));
        } else {
          rest.write(frame);
        }
      }
    } catch (WireException anotherDialect) {
      return message;
    }
    if (replies.size() == 0) {
      return message;
    }
    link.send(replies.take());
    replies.write(new Frame.Ready());
    loop.schedule(PAUSE, () -> link.send(replies.take()));
    return rest.size() == 0 ? List.of() : rest.take();
  }
}
