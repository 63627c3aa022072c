package dev.segswarm.trackerserver.internal.net;

import dev.segswarm.trackerserver.internal.protocol.Slice;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CorruptedWebSocketFrameException;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocket13FrameDecoder;
import io.netty.handler.codec.http.websocketx.WebSocketDecoderConfig;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import java.util.Arrays;
import java.util.List;

/** Netty's decoder of WebSocket frames, which joins fragments and says how much memory it holds. */
final class FrameReader extends WebSocket13FrameDecoder {
  static final int TEXT = 1;
  static final int CLOSE = 8;
  static final int PING = 9;
  static final int PONG = 10;
  static final int PROTOCOL_ERROR = 1002;
  static final int TOO_LARGE = 1009;

  private static final byte[] NOTHING = new byte[0];

  /** Hears what was read. */
  interface Listener {
    /** A whole message, as {@link #TEXT}, or a control frame. Returns whether to read on. */
    boolean onFrame(int opcode, Slice payload);

    /** The stream cannot be read any further. */
    void onViolation(int closeCode, String reason);
  }

  private final byte[] shared;
  private final Listener listener;

  /** The fragments so far of a message whose last has not arrived. */
  private byte[] fragments = NOTHING;

  private int fragmentsLength;
  private boolean ended;

  /**
   * @param shared holds each payload while the listener has it; its length is the limit on messages
   */
  FrameReader(byte[] shared, Listener listener) {
    super(
        WebSocketDecoderConfig.newBuilder()
            .maxFramePayloadLength(shared.length)
            .closeOnProtocolViolation(false)
            .build());
    this.shared = shared;
    this.listener = listener;
  }

  /** The memory kept for unfinished messages. */
  int heldBytes() {
    return internalBuffer().capacity() + fragments.length;
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf input, List<Object> frames)
      throws Exception {
    if (ended) {
      input.skipBytes(input.readableBytes());
      return;
    }
    try {
      super.decode(context, input, frames);
    } catch (CorruptedWebSocketFrameException e) {
      violation(e.closeStatus().code() == TOO_LARGE ? TOO_LARGE : PROTOCOL_ERROR);
    }
    if (!frames.isEmpty()) {
      WebSocketFrame frame = (WebSocketFrame) frames.remove(0);
      try {
        take(frame);
      } finally {
        frame.release();
      }
    }
  }

  private void take(WebSocketFrame frame) {
    int opcode = opcodeOf(frame);
    int length = frame.content().readableBytes();
    int before = opcode == TEXT ? fragmentsLength : 0;
    if (before + length > shared.length) {
      violation(TOO_LARGE);
    } else if (frame.isFinalFragment()) {
      System.arraycopy(fragments, 0, shared, 0, before);
      frame.content().readBytes(shared, before, length);
      if (opcode == TEXT) {
        fragments = NOTHING;
        fragmentsLength = 0;
      }
      ended = !listener.onFrame(opcode, new Slice(shared, 0, before + length));
    } else {
      fragmentsLength += length;
      if (fragmentsLength > fragments.length) {
        fragments = Arrays.copyOf(fragments, fragmentsLength + fragmentsLength / 2);
      }
      frame.content().readBytes(fragments, before, length);
    }
  }

  private static int opcodeOf(WebSocketFrame frame) {
    if (frame instanceof CloseWebSocketFrame) {
      return CLOSE;
    }
    return frame instanceof PingWebSocketFrame
        ? PING
        : frame instanceof PongWebSocketFrame ? PONG : TEXT;
  }

  private void violation(int closeCode) {
    ended = true;
    listener.onViolation(
        closeCode,
        closeCode == TOO_LARGE
            ? "a message is over the limit of " + shared.length + " bytes"
            : "frames must be masked, in order, and use no extension");
  }
}
