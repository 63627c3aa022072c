package dev.segswarm.trackerserver.internal.swarm;

import dev.segswarm.trackerserver.internal.protocol.Slice;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** A socket, as the swarms see it. No method calls back into the tracker before it returns. */
public abstract class Client {
  final List<Member> members = new ArrayList<>(1);
  private final byte[] address;

  protected Client(byte[] address) {
    this.address = address;
  }

  /** Its IP address, behind any trusted proxy. Not to be changed. */
  public byte[] address() {
    return address;
  }

  /** What limits go by. An IPv6 client can use any address of its /64, so those count as one. */
  public static Object keyOf(byte[] address) {
    var bytes = ByteBuffer.wrap(address);
    if (address.length == 4) {
      return bytes.getInt();
    }
    return bytes.getLong();
  }

  public Object addressKey() {
    return keyOf(address);
  }

  /** Queues another peer's message, unless too much is waiting already. Says whether it did. */
  public boolean relay(Slice message) {
    send(message);
    return true;
  }

  /** Queues a copy of the message. */
  public abstract void send(Slice message);

  /** Lets the client send so many messages beyond its rate, or if negative so many fewer. */
  public abstract void allow(int messages);

  /** Finds out whether anyone is still there. A dead client is disconnected before the verdict. */
  public abstract void probe(Consumer<Boolean> alive);

  /** Charges memory that is kept on this client's behalf, or with a negative count releases it. */
  public abstract void hold(int bytes);

  public abstract boolean isOpen();
}
