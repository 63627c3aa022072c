package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Alarm;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.wire.PeerMessage;
import dev.segswarm.transport.internal.wire.WireCodec;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Tells stock peers all that is held or under way. Changes that come close together go as one. */
final class StockAnnouncements {
  private static final long LEAST_GAP = 25 * MILLI;

  /**
   * The gap grows by this for each segment and peer, so long lists take a bounded share of time.
   */
  private static final long GAP_PER_ENTRY = 5000;

  private final Swarm swarm;
  private final Alarm alarm;
  private final Map<Dialect, List<List<ByteBuffer>>> encoded = new EnumMap<>(Dialect.class);
  private long quietUntil;

  StockAnnouncements(Swarm swarm) {
    this.swarm = swarm;
    this.alarm = new Alarm(swarm.loop, this::broadcast);
  }

  void changed() {
    encoded.clear();
    if (!swarm.neighbours.stock().isEmpty()) {
      alarm.setFor(Math.max(quietUntil, swarm.loop.nanoTime()));
    }
  }

  /** The current announcement, as messages that the caller may consume. */
  List<List<ByteBuffer>> messages(Dialect dialect, WireCodec codec) {
    List<List<ByteBuffer>> copies = new ArrayList<>(1);
    for (List<ByteBuffer> parts : encoded.computeIfAbsent(dialect, d -> codec.encode(compose(d)))) {
      copies.add(parts.stream().map(ByteBuffer::duplicate).toList());
    }
    return copies;
  }

  void close() {
    alarm.stop();
  }

  private void broadcast() {
    List<StockPeer> peers = swarm.neighbours.stock();
    long gap = LEAST_GAP + GAP_PER_ENTRY * swarm.shelf.count() * peers.size();
    quietUntil = swarm.loop.nanoTime() + Math.min(gap, 5 * SECOND);
    peers.forEach(StockPeer::announce);
  }

  private PeerMessage compose(Dialect dialect) {
    long offset = swarm.rendition.numberOffset(dialect);
    List<Long> loaded = new ArrayList<>();
    List<Long> fetching = new ArrayList<>();
    if (swarm.gives()) {
      for (Shelf.Held held : swarm.shelf.between(Math.max(0, -offset), Long.MAX_VALUE)) {
        loaded.add(held.key.number() + offset);
      }
      for (Download download : swarm.downloads.all()) {
        // The plain rules name only what comes over HTTP; whatever is on its way spares the origin.
        boolean coming =
            swarm.followsPriorities() ? !download.transfers.isEmpty() : download.underWay;
        if (coming && download.number + offset >= 0) {
          fetching.add(download.number + offset);
        }
      }
    }
    return new PeerMessage.Announcement(loaded, fetching);
  }
}
