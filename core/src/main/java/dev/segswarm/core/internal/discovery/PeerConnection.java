package dev.segswarm.core.internal.discovery;

import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Tally;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.link.Link;
import dev.segswarm.transport.internal.link.LinkListener;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A link whose news arrives on the event loop, and which counts against the node's limit. */
public final class PeerConnection {
  /** Hears an open connection, on the loop. */
  public interface Handler {
    void onMessage(List<ByteBuffer> parts);

    default void onDrained() {}
  }

  /** Hears a connection's life. */
  interface Owner {
    void onOpen(PeerConnection connection);

    /** Comes once, also after {@link #close}. */
    void onClosed(PeerConnection connection);
  }

  private final Discovery discovery;
  private final EventLoop loop;
  private final Dialect dialect;
  private final boolean offeredHere;
  private final Owner owner;
  private final Consumer<String> onDescription;
  private final Link link;
  private Cancellable expiry = Cancellable.NONE;
  private @Nullable Handler handler;
  private String peerId = "";
  private String address = "";
  private OfferHint hint = OfferHint.STOCK;
  private boolean open;
  private boolean closed;

  PeerConnection(
      Discovery discovery,
      Dialect dialect,
      boolean offeredHere,
      Owner owner,
      Function<LinkListener, Link> start,
      Consumer<String> onDescription) {
    this.discovery = discovery;
    this.loop = discovery.loop;
    this.dialect = dialect;
    this.offeredHere = offeredHere;
    this.owner = owner;
    this.onDescription = onDescription;
    discovery.countConnections(1);
    this.link = start.apply(new Relay());
  }

  /** The other side's id, as the tracker gave it. */
  public String peerId() {
    return peerId;
  }

  public String address() {
    return address;
  }

  public Dialect dialect() {
    return dialect;
  }

  /** What the other side said in its offer, if it made the offer. */
  public OfferHint hint() {
    return hint;
  }

  public boolean isClosed() {
    return closed;
  }

  public void handle(Handler handler) {
    this.handler = handler;
  }

  public void send(List<ByteBuffer> parts) {
    if (!closed) {
      link.send(parts);
    }
  }

  /** Whether more data may be sent. If not, {@link Handler#onDrained} follows. */
  public boolean hasRoom() {
    return link.buffered() <= Link.LOW_WATER;
  }

  /** Bytes that have not left yet. */
  public long buffered() {
    return link.buffered();
  }

  public void close() {
    if (closed) {
      return;
    }
    closed = true;
    handler = null;
    expiry.cancel();
    discovery.countConnections(-1);
    link.close();
    owner.onClosed(this);
  }

  boolean offeredHere() {
    return offeredHere;
  }

  boolean isOpen() {
    return open;
  }

  void leadsTo(String peerId, OfferHint hint) {
    this.peerId = peerId;
    this.hint = hint;
  }

  void accept(String answer) {
    link.accept(answer);
  }

  /** Closes the connection unless it has opened by then. */
  void expireIn(long nanos) {
    expiry.cancel();
    expiry = loop.schedule(nanos, this::fail);
  }

  private void fail() {
    if (!closed && !open && !peerId.isEmpty()) {
      discovery.tally.add(Tally.Counter.LINKS_FAILED, 1);
    }
    close();
  }

  /** Carries the link's calls over from its threads. */
  private final class Relay implements LinkListener {
    @Override
    public void onDescription(String sdp) {
      loop.execute(
          () -> {
            if (!closed) {
              onDescription.accept(sdp);
            }
          });
    }

    @Override
    public void onOpen(String remoteAddress) {
      loop.execute(
          () -> {
            if (!closed) {
              open = true;
              address = remoteAddress;
              expiry.cancel();
              discovery.tally.add(Tally.Counter.LINKS_OPENED, 1);
              owner.onOpen(PeerConnection.this);
            }
          });
    }

    @Override
    public void onMessage(List<ByteBuffer> parts) {
      loop.execute(
          () -> {
            if (handler != null) {
              handler.onMessage(parts);
            }
          });
    }

    @Override
    public void onDrained() {
      loop.execute(
          () -> {
            if (handler != null) {
              handler.onDrained();
            }
          });
    }

    @Override
    public void onClosed(String reason) {
      loop.execute(PeerConnection.this::fail);
    }
  }
}
