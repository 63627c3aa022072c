package dev.segswarm.core.internal.verify;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Assembly;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.Downloads;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.transport.internal.wire.Pieces;

/**
 * Keeps peers' bytes from the player until they have matched a receipt that nobody objects to. It
 * never costs a stall: when time runs out, bytes in doubt are replaced and others are let through.
 */
public final class PlayGate {
  /** From this size on, a live swarm takes about two copies anyway, and so can compare them. */
  private static final int WITNESSED_FROM = 16;

  /** Time for a second importer to fetch a segment, and for its word to cross the swarm. */
  private static final long OBJECTION_TIME = 1500 * MILLI;

  /** The gate opens this long before a segment is due, in case its bytes must be fetched anew. */
  private static final long LAST_MOMENT = 1200 * MILLI;

  private final SwarmContext swarm;
  private final Verdicts verdicts;
  private final ReceiptBook book;
  private final Lies lies;
  private final Alarm alarm;
  private int swarmSize;

  PlayGate(
      SwarmContext swarm, Downloads downloads, Verdicts verdicts, ReceiptBook book, Lies lies) {
    this.swarm = swarm;
    this.verdicts = verdicts;
    this.book = book;
    this.lies = lies;
    this.alarm = new Alarm(swarm.loop(), () -> downloads.all().forEach(Download::onProgress));
  }

  /** Whether whoever would be elected should fetch a segment even if another has brought it in. */
  public boolean needsWitnesses() {
    return swarm.isLive()
        && verdicts.usesReceipts()
        && (swarmSize >= WITNESSED_FROM || lies.areRecent());
  }

  /** How many of a download's first bytes may be played. */
  public int playable(Download download) {
    Assembly bytes = download.bytes();
    if (bytes.fromPeers() == 0 || !verdicts.usesReceipts()) {
      return Integer.MAX_VALUE;
    }
    Testimony testimony = book.open(download.number());
    boolean believed = testimony.believed() != null;
    boolean disputed = testimony.isDisputed(download);
    long patience = bytes.isFull() ? download.progress().progressAt() + OBJECTION_TIME : NEVER;
    long limit = Math.min(download.demand().need().due() - LAST_MOMENT, patience);
    if (swarm.now() >= limit) {
      if (disputed || (!believed && lies.areRecent())) {
        download.leaveToOrigin();
        download.discard(part -> part.source() != null);
      }
      return Integer.MAX_VALUE;
    }
    long quietAt =
        believed && needsWitnesses() ? testimony.believedAt() + OBJECTION_TIME : LONG_AGO;
    boolean early = swarm.now() < quietAt;
    int playable = early || disputed || testimony.isAuditing() ? 0 : checkedPrefix(bytes, believed);
    if (playable != Integer.MAX_VALUE) {
      alarm.setFor(early ? Math.min(limit, quietAt) : limit);
    }
    return playable;
  }

  void onSwarmSize(int size) {
    swarmSize = size;
  }

  void close() {
    alarm.stop();
  }

  /** Released and stock peers give no receipts, and a segment that is still being made has none. */
  private static int checkedPrefix(Assembly bytes, boolean believed) {
    for (Assembly.Part part : bytes.parts()) {
      Peer source = part.source();
      boolean checkable =
          source != null && bytes.size() >= 0 && (believed || source.speaksReceipts());
      long piece = Pieces.covering(bytes.size(), part.offset(), part.end());
      if (checkable && (bytes.matchedPieces() & piece) == 0) {
        return part.offset();
      }
    }
    return Integer.MAX_VALUE;
  }
}
