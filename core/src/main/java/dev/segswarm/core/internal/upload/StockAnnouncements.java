package dev.segswarm.core.internal.upload;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.Downloads;
import dev.segswarm.core.internal.peer.Neighbours;
import dev.segswarm.core.internal.peer.StockPeer;
import dev.segswarm.core.internal.store.CachedSegments;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.wire.PeerMessage;
import dev.segswarm.transport.internal.wire.WireCodec;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Tells stock peers all that is held or under way. Changes that come close together go as one. */
final class StockAnnouncements {
  private static final long LEAST_GAP = 25 * MILLI;

  /**
   * The gap grows by this for each segment and peer, so long lists take a bounded share of time.
   */
  private static final long GAP_PER_ENTRY = 5000;

  private final SwarmContext swarm;
  private final CachedSegments cache;
  private final Neighbours neighbours;
  private final Downloads downloads;
  private final Alarm alarm;
  private final Map<Dialect, List<List<ByteBuffer>>> encoded = new EnumMap<>(Dialect.class);
  private long quietUntil;

  StockAnnouncements(
      SwarmContext swarm, CachedSegments cache, Neighbours neighbours, Downloads downloads) {
    this.swarm = swarm;
    this.cache = cache;
    this.neighbours = neighbours;
    this.downloads = downloads;
    this.alarm = new Alarm(swarm.loop(), this::broadcast);
  }

  void changed() {
    encoded.clear();
    if (!neighbours.stock().isEmpty()) {
      alarm.setFor(Math.max(quietUntil, swarm.now()));
    }
  }

  void sendTo(StockPeer peer) {
    peer.announce(codec -> messages(peer.connection().dialect(), codec));
  }

  void close() {
    alarm.stop();
  }

  /** The current announcement, as messages that the caller may consume. */
  private List<List<ByteBuffer>> messages(Dialect dialect, WireCodec codec) {
    List<List<ByteBuffer>> copies = new ArrayList<>(1);
    for (List<ByteBuffer> parts : encoded.computeIfAbsent(dialect, d -> codec.encode(compose(d)))) {
      copies.add(parts.stream().map(ByteBuffer::duplicate).toList());
    }
    return copies;
  }

  private void broadcast() {
    long gap = LEAST_GAP + GAP_PER_ENTRY * cache.count() * neighbours.stock().size();
    quietUntil = swarm.now() + Math.min(gap, 5 * SECOND);
    neighbours.stock().forEach(this::sendTo);
  }

  private PeerMessage compose(Dialect dialect) {
    if (!swarm.gives()) {
      return new PeerMessage.Announcement(List.of(), List.of());
    }
    // The plain rules name only what comes over HTTP; whatever is on its way spares the origin.
    Stream<Long> coming =
        downloads.all().stream()
            .filter(d -> downloads.followPriorities() ? !d.transfers().isEmpty() : d.isUnderWay())
            .map(Download::number);
    return new PeerMessage.Announcement(
        inDialect(cache.numbers().stream(), dialect), inDialect(coming, dialect));
  }

  private List<Long> inDialect(Stream<Long> sequences, Dialect dialect) {
    long offset = swarm.rendition().numberOffset(dialect);
    return sequences.map(number -> number + offset).filter(number -> number >= 0).toList();
  }
}
