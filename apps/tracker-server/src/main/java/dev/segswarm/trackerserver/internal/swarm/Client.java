package dev.segswarm.trackerserver.internal.swarm;

import dev.segswarm.trackerserver.internal.protocol.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** A socket, as the swarms see it. No method calls back into the tracker before it returns. */
public abstract class Client {
  final List<Member> members = new ArrayList<>(1);
  final long network;

  protected Client(byte[] address) {
    network = Rank.network(address);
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
