package dev.segswarm.core.internal.sim;

import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.link.Link;
import dev.segswarm.transport.internal.link.LinkListener;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** One end of a bare link, which notes what arrives and when. */
final class LinkEnd implements LinkListener {
  final List<List<ByteBuffer>> messages = new ArrayList<>();
  final List<Double> millis = new ArrayList<>();
  Link link;
  LinkEnd other;
  boolean open;

  private final Host host;
  private String description;
  private long since;

  private LinkEnd(Host host) {
    this.host = host;
  }

  /** Gives the first host's end. Times count from the return. */
  static LinkEnd connect(Host from, Host to) {
    SimulatedNetwork network = from.network;
    LinkEnd near = new LinkEnd(from);
    LinkEnd far = new LinkEnd(to);
    near.other = far;
    near.link = network.linksOf(from).offer(near);
    network.runFor(Duration.ofSeconds(1));
    far.link = network.linksOf(to).answer(near.description, far);
    network.runFor(Duration.ofSeconds(1));
    near.link.accept(far.description);
    network.runFor(Duration.ofSeconds(1));
    near.since = network.loop.nanoTime();
    far.since = near.since;
    return near;
  }

  /** Sends zeros, as a node sends segment bytes. */
  void send(int size) {
    link.send(SegmentBytes.wrap(new byte[size]).buffers());
  }

  @Override
  public void onDescription(String sdp) {
    description = sdp;
  }

  @Override
  public void onOpen(String remoteAddress) {
    open = true;
  }

  @Override
  public void onMessage(List<ByteBuffer> parts) {
    messages.add(parts);
    millis.add((host.loop.nanoTime() - since) / 1e6);
  }

  @Override
  public void onDrained() {}

  @Override
  public void onClosed(String reason) {
    open = false;
  }
}
