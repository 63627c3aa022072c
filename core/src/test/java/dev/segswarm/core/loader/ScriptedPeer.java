package dev.segswarm.core.loader;

import static java.time.Duration.ofSeconds;

import dev.segswarm.core.Scheduling;
import dev.segswarm.core.internal.sim.Host;
import dev.segswarm.core.internal.sim.SimulatedNetwork;
import dev.segswarm.trackerclient.internal.TrackerListener;
import dev.segswarm.trackerclient.internal.TrackerMessage;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import dev.segswarm.trackerclient.internal.TrackerSocket;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.link.Link;
import dev.segswarm.transport.internal.link.LinkFactory;
import dev.segswarm.transport.internal.link.LinkListener;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.FrameReader;
import dev.segswarm.transport.internal.wire.FrameWriter;
import dev.segswarm.transport.internal.wire.Hello;
import dev.segswarm.transport.internal.wire.PeerMessage;
import dev.segswarm.transport.internal.wire.Pieces;
import dev.segswarm.transport.internal.wire.WireCodecs;
import dev.segswarm.transport.internal.wire.WireException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** A peer that answers offers and then says only what a test tells it to. */
final class ScriptedPeer {
  /** One link to a loader, and what came over it. */
  final class End implements LinkListener {
    final List<Frame> frames = new ArrayList<>();
    final List<List<ByteBuffer>> messages = new ArrayList<>();
    boolean closed;

    private final TrackerMessage.Offer offer;
    private final Link link;

    End(TrackerMessage.Offer offer) {
      this.offer = offer;
      this.link = links.answer(offer.sdp(), this);
    }

    void send(List<ByteBuffer> message) {
      link.send(message);
    }

    void say(Frame... said) {
      FrameWriter writer = new FrameWriter();
      Arrays.stream(said).forEach(writer::write);
      send(writer.take());
    }

    void say(PeerMessage message) {
      WireCodecs.create(Dialect.V2_3, Rig.SWARM, 65_535).encode(message).forEach(this::send);
    }

    @Override
    public void onDescription(String sdp) {
      socket.send(new TrackerRequest.Answer(HASH, id, offer.peerId(), offer.offerId(), sdp));
    }

    @Override
    public void onOpen(String remoteAddress) {
      ends.add(this);
      onOpen.accept(this);
    }

    @Override
    public void onMessage(List<ByteBuffer> parts) {
      messages.add(parts);
      if (!extended || Hello.from(parts) != null) {
        return;
      }
      try {
        FrameReader reader = new FrameReader(parts);
        for (Frame frame = reader.next(); frame != null; frame = reader.next()) {
          frames.add(frame);
          onFrame.accept(this, frame);
          if (frame instanceof Frame.Ping ping) {
            say(new Frame.Pong(ping.token()));
          }
        }
      } catch (WireException e) {
        throw new AssertionError(e);
      }
    }

    @Override
    public void onDrained() {}

    @Override
    public void onClosed(String reason) {
      closed = true;
    }
  }

  private static final String HASH = Dialect.V2_3.infoHash(Rig.SWARM);

  final String id;
  final List<End> ends = new ArrayList<>();
  Consumer<End> onOpen = end -> {};
  BiConsumer<End, Frame> onFrame = (end, frame) -> {};

  private final boolean extended;
  private final LinkFactory links;
  private final TrackerSocket socket;

  ScriptedPeer(Rig rig, String id, boolean extended) {
    this.id = id;
    this.extended = extended;
    Host host = rig.network.host(100 * Rig.FAST, Rig.FAST);
    links = rig.network.linksOf(host);
    socket =
        rig.network
            .trackersOf(host)
            .connect(URI.create(SimulatedNetwork.TRACKER_URL), new Signalling());
    rig.run(ofSeconds(1));
  }

  static ScriptedPeer stock(Rig rig) {
    ScriptedPeer peer = new ScriptedPeer(rig, "-PM0203-scriptedpeer", false);
    peer.onOpen = end -> end.say(new PeerMessage.Announcement(List.of(), List.of()));
    return peer;
  }

  static ScriptedPeer segswarm(Rig rig) {
    ScriptedPeer peer = new ScriptedPeer(rig, "-SW0100-scriptedpeer", true);
    peer.onOpen =
        end -> {
          end.send(Hello.OURS.encode());
          end.say(new Frame.Status(true, false, false, 1_000_000, 1));
        };
    return peer;
  }

  /** One that announces a segment, in the stock dialect or in ours, and never sends it. */
  static ScriptedPeer holding(Rig rig, Scheduling kind, long number) {
    if (kind == Scheduling.PRIORITY) {
      ScriptedPeer peer = stock(rig);
      peer.onOpen = end -> end.say(new PeerMessage.Announcement(List.of(number), List.of()));
      return peer;
    }
    ScriptedPeer peer = segswarm(rig);
    peer.onFrame =
        (end, frame) -> {
          if (frame instanceof Frame.Wants) {
            end.say(new Frame.Have(number, Rig.SIZE, Pieces.WHOLE, false));
          }
        };
    return peer;
  }

  End end() {
    return ends.get(ends.size() - 1);
  }

  private final class Signalling implements TrackerListener {
    @Override
    public void onConnected() {
      socket.send(
          new TrackerRequest.Announce(
              HASH, id, TrackerRequest.Event.STARTED, false, 0, 0, List.of()));
    }

    @Override
    public void onDisconnected(String reason) {}

    @Override
    public void onMessage(TrackerMessage message) {
      if (message instanceof TrackerMessage.Offer offer) {
        new End(offer);
      }
    }
  }
}
