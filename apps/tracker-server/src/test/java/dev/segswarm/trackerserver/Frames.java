package dev.segswarm.trackerserver;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** WebSocket frames as a client sends them. */
public final class Frames {
  public static final int FINAL = 0x80;
  private static final byte[] MASK = {0x12, (byte) 0xF4, 0x56, (byte) 0x9A};

  private Frames() {}

  public static byte[] of(int firstByte, byte[] payload) {
    var frame = ByteBuffer.allocate(payload.length + 14).put((byte) firstByte);
    if (payload.length < 126) {
      frame.put((byte) (0x80 | payload.length));
    } else if (payload.length <= 0xFFFF) {
      frame.put((byte) (0x80 | 126)).putShort((short) payload.length);
    } else {
      frame.put((byte) (0x80 | 127)).putLong(payload.length);
    }
    frame.put(MASK);
    for (int i = 0; i < payload.length; i++) {
      frame.put((byte) (payload[i] ^ MASK[i % 4]));
    }
    return Arrays.copyOf(frame.array(), frame.position());
  }

  public static byte[] text(Object message) {
    return of(FINAL | 1, message.toString().getBytes(StandardCharsets.UTF_8));
  }
}
