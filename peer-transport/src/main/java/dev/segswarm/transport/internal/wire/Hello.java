package dev.segswarm.transport.internal.wire;

import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The first message between two segswarm peers: the versions of the extension that the sender
 * speaks. It has the form of a 2.x command of an unknown type, which a stock peer would ignore.
 */
public record Hello(int lowest, int highest) {
  /** The versions spoken here. */
  public static final Hello OURS = new Hello(1, 2);

  private static final int LOWEST_AT = 7;
  private static final int HIGHEST_AT = 10;
  private static final byte[] FORM = {
    'c', 's', 't', 'r', 0x53, 'v', 0x01, 0, 'w', 0x01, 0, 'c', 'e', 'n', 'd'
  };

  /** Reads a message, without consuming it, or gives null if it is something else. */
  public static @Nullable Hello from(List<ByteBuffer> message) {
    if (message.size() != 1 || message.get(0).remaining() != FORM.length) {
      return null;
    }
    ByteBuffer bytes = message.get(0).slice();
    Hello hello = new Hello(bytes.get(LOWEST_AT), bytes.get(HIGHEST_AT));
    return hello.encode().get(0).equals(bytes) ? hello : null;
  }

  public List<ByteBuffer> encode() {
    byte[] bytes = FORM.clone();
    bytes[LOWEST_AT] = (byte) lowest;
    bytes[HIGHEST_AT] = (byte) highest;
    return List.of(ByteBuffer.wrap(bytes));
  }

  /** Whether the two sides have a version in common. */
  public boolean meets(Hello other) {
    return Math.max(lowest, other.lowest) <= Math.min(highest, other.highest);
  }
}
