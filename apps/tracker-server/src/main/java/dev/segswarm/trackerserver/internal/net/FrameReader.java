package dev.segswarm.trackerserver.internal.net;

import dev.segswarm.trackerserver.internal.protocol.Slice;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Reads a client's WebSocket frames (RFC 6455) where they lie. Netty's decoder would allocate and
 * copy each one, and walk it again to check its UTF-8, which the JSON scanner does anyway.
 */
public final class FrameReader {
  static final int TEXT = 1;
  static final int CLOSE = 8;
  static final int PING = 9;
  static final int PONG = 10;
  static final int PROTOCOL_ERROR = 1002;
  static final int TOO_LARGE = 1009;

  private static final int CONTINUATION = 0;
  private static final int BINARY = 2;
  private static final int MAX_CONTROL_BYTES = 125;
  private static final byte[] NOTHING = new byte[0];
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
  private static final VarHandle MASKS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

  /** Hears what was read. */
  public interface Listener {
    /** A whole message, as {@link #TEXT}, or a control frame. Returns whether to read on. */
    boolean onFrame(int opcode, Slice payload);

    /** The stream cannot be read any further. */
    void onViolation(int closeCode, String reason);
  }

  private final int maxMessageBytes;
  private final Listener listener;

  /** The start of a frame whose end has not arrived. */
  private byte[] partial = NOTHING;

  private int partialLength;

  /** The fragments so far of a message whose last has not arrived. */
  private byte[] fragments = NOTHING;

  private int fragmentsLength;
  private boolean fragmented;

  public FrameReader(int maxMessageBytes, Listener listener) {
    this.maxMessageBytes = maxMessageBytes;
    this.listener = listener;
  }

  /** The memory kept for unfinished messages. */
  int heldBytes() {
    return partial.length + fragments.length;
  }

  /** Takes the next bytes of the stream, and overwrites them as it unmasks. */
  public void read(Slice input) {
    Slice unread = input;
    if (partialLength > 0) {
      partial = append(partial, partialLength, input);
      unread = new Slice(partial, 0, partialLength + input.length());
    }
    int at = unread.from();
    while (true) {
      int size = readFrame(unread.bytes(), at, unread.to());
      if (size < 0) {
        at = unread.to();
      }
      if (size <= 0) {
        break;
      }
      at += size;
    }
    partialLength = unread.to() - at;
    if (partialLength == 0) {
      partial = NOTHING;
    } else if (unread == input || at > 0) {
      partial = Arrays.copyOfRange(unread.bytes(), at, unread.to());
    }
  }

  /** Returns the frame's size, 0 if it is incomplete, or -1 to stop reading. */
  private int readFrame(byte[] bytes, int from, int end) {
    if (end - from < 2) {
      return 0;
    }
    int first = bytes[from];
    int second = bytes[from + 1];
    if ((first & 0x70) != 0 || (second & 0x80) == 0) {
      return violation(PROTOCOL_ERROR, "frames must be masked and use no extension");
    }
    long length = second & 0x7F;
    int lengthBytes = length == 127 ? 8 : length == 126 ? 2 : 0;
    int maskAt = from + 2 + lengthBytes;
    if (end < maskAt) {
      return 0;
    }
    if (lengthBytes == 2) {
      length = (bytes[from + 2] & 0xFFL) << 8 | (bytes[from + 3] & 0xFF);
    } else if (lengthBytes == 8) {
      length = (long) WORDS.get(bytes, from + 2);
    }
    int opcode = first & 0x0F;
    boolean last = (first & 0x80) != 0;
    if (!isExpected(opcode, last, length)) {
      return violation(PROTOCOL_ERROR, "unexpected frame of type " + opcode);
    }
    if (opcode < CLOSE && (length < 0 || length > maxMessageBytes - fragmentsLength)) {
      return violation(TOO_LARGE, "a message is over the limit of " + maxMessageBytes + " bytes");
    }
    if (end - maskAt - 4 < length) {
      return 0;
    }
    var payload = new Slice(bytes, maskAt + 4, maskAt + 4 + (int) length);
    unmask(payload, (int) MASKS.get(bytes, maskAt));
    boolean readOn = opcode < CLOSE ? onData(payload, last) : listener.onFrame(opcode, payload);
    return readOn ? payload.to() - from : -1;
  }

  private boolean isExpected(int opcode, boolean last, long length) {
    return switch (opcode) {
      case TEXT, BINARY -> !fragmented;
      case CONTINUATION -> fragmented;
      case CLOSE, PING, PONG -> last && length >= 0 && length <= MAX_CONTROL_BYTES;
      default -> false;
    };
  }

  private boolean onData(Slice payload, boolean last) {
    if (last && !fragmented) {
      return listener.onFrame(TEXT, payload);
    }
    fragments = append(fragments, fragmentsLength, payload);
    fragmentsLength += payload.length();
    fragmented = !last;
    if (!last) {
      return true;
    }
    var message = new Slice(fragments, 0, fragmentsLength);
    fragments = NOTHING;
    fragmentsLength = 0;
    return listener.onFrame(TEXT, message);
  }

  private int violation(int closeCode, String reason) {
    listener.onViolation(closeCode, reason);
    return -1;
  }

  private static void unmask(Slice payload, int mask) {
    byte[] bytes = payload.bytes();
    long wideMask = (long) mask << 32 | Integer.toUnsignedLong(mask);
    int at = payload.from();
    for (int lastWord = payload.to() - Long.BYTES; at <= lastWord; at += Long.BYTES) {
      WORDS.set(bytes, at, (long) WORDS.get(bytes, at) ^ wideMask);
    }
    for (int shift = 56; at < payload.to(); at++, shift -= Byte.SIZE) {
      bytes[at] ^= (byte) (wideMask >>> shift);
    }
  }

  private static byte[] append(byte[] buffer, int length, Slice more) {
    int needed = length + more.length();
    byte[] grown = needed <= buffer.length ? buffer : Arrays.copyOf(buffer, needed + needed / 2);
    System.arraycopy(more.bytes(), more.from(), grown, length, more.length());
    return grown;
  }
}
