package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.transport.internal.wire.Frame;

/**
 * Decides who fetches a segment that no neighbour has. A hash of segment and peer id, weighted by
 * the ability to upload, ranks the peers. Each waits by its rank among its neighbours, which is
 * exact, and by its likely rank in the whole swarm, so that in a large one only a few fetch at
 * once.
 */
final class Election {
  /** Time for a better neighbour to learn of the segment and for its word to reach us. */
  private static final long NEIGHBOUR_SLOT = 400 * MILLI;

  /** A segment spreads while the swarm's next best wait their turn. */
  private static final long SWARM_SLOT = 150 * MILLI;

  /** The share of the candidates that fetch at once, while uplinks keep up. */
  private static final double SEAT_SHARE = 1.0 / 80;

  private static final long SEEDER_GRACE = 1500 * MILLI;
  private static final int MISSES_TO_LOSE_RANK = 2;

  private final Swarm swarm;
  private final long seed;
  private double shortfall;

  Election(Swarm swarm) {
    this.swarm = swarm;
    this.seed = seedOf(swarm.node.peerId);
  }

  /** FNV-1a over the id's bytes. */
  static long seedOf(String peerId) {
    long hash = 0xcbf29ce484222325L;
    for (int i = 0; i < peerId.length(); i++) {
      hash = (hash ^ peerId.charAt(i)) * 0x100000001b3L;
    }
    return hash;
  }

  /** An exponential draw that is the same on every peer. The lowest wins. */
  static double draw(long seed, long number, double weight) {
    long mixed = seed + (number + 1) * 0x9e3779b97f4a7c15L;
    mixed = (mixed ^ (mixed >>> 30)) * 0xbf58476d1ce4e5b9L;
    mixed = (mixed ^ (mixed >>> 27)) * 0x94d049bb133111ebL;
    mixed ^= mixed >>> 31;
    return -StrictMath.log(((mixed >>> 11) + 1) * 0x1p-53) / weight;
  }

  /** How many streams a peer says that it can upload, within bounds. */
  double weightOf(ExtendedPeer peer) {
    return peer.status == null ? 1 : weight(peer.status);
  }

  /** The share of recent segments that peers failed to bring in time. */
  double shortfall() {
    return shortfall;
  }

  /**
   * How long to wait before fetching, or never.
   *
   * @param slack the time from the start of the election until the segment is urgent
   */
  long waitFor(Download download, long slack, long now) {
    if (swarm.stockShare.includes(download, now)) {
      return NEVER;
    }
    if (!swarm.gives()) {
      return waitWithoutGiving(slack, now);
    }
    double own = ownDraw(download);
    double weights = weight(swarm.neighbours.declared());
    int candidates = 1;
    int better = 0;
    boolean seeder = false;
    for (ExtendedPeer peer : swarm.neighbours.extended()) {
      seeder |= peer.isSeeder() && peer.isReliable(now);
      if (stands(peer, download, now)) {
        candidates++;
        weights += weightOf(peer);
        better += draw(peer.seed, download.number, weightOf(peer)) < own ? 1 : 0;
      }
    }
    long slot = Math.min(NEIGHBOUR_SLOT, slack / 6);
    long grace = seeder ? Math.min(SEEDER_GRACE, slack / 3) : 0;

    int peers = swarm.neighbours.all().size() + 1;
    double audience = (double) Math.max(swarm.size(), peers) * candidates / peers;
    if (audience < 1.5 * candidates || candidates == 1) {
      return grace + better * slot;
    }
    double place = audience * (1 - StrictMath.exp(-own * weights / candidates));
    // Bytes that would come from the origin anyway are better fetched early, and shared.
    double seats = 2 + audience * (SEAT_SHARE + shortfall);
    long turn = (long) Math.min(slack * 0.6, Math.max(0, place - seats) * SWARM_SLOT);
    return grace + better * slot + turn;
  }

  /** We fetch. In a swarm that we see in full, any peer that ranks higher has missed its turn. */
  void onElected(Download download, long now) {
    download.elected = true;
    if (swarm.size() - 1 <= swarm.neighbours.all().size()) {
      double own = ownDraw(download);
      for (ExtendedPeer peer : swarm.neighbours.extended()) {
        if (stands(peer, download, now) && draw(peer.seed, download.number, weightOf(peer)) < own) {
          peer.missedElections++;
        }
      }
    }
  }

  /** A peer fetches the same segment. The lower rank stands down if its request is unanswered. */
  void onRival(Download download, ExtendedPeer rival) {
    boolean undecided =
        download.elected
            && !download.isUrgent()
            && !swarm.isSeeder()
            && download.transfers.size() == 1
            && !download.transfers.get(0).hasResponse();
    boolean outranked =
        rival.isSeeder() || draw(rival.seed, download.number, weightOf(rival)) < ownDraw(download);
    if (undecided && outranked && rival.isReliable(swarm.loop.nanoTime())) {
      download.elected = false;
      swarm.origin.cancel(download);
    }
  }

  void onFinished(Download download) {
    boolean hadTime = download.urgentSince - download.wantedAt > SECOND / 2;
    if (hadTime && !download.elected && !swarm.neighbours.all().isEmpty()) {
      double late = Math.min(1, download.urgentBytes / (download.bytes.size() + 1.0));
      shortfall += (late - shortfall) / 5;
    }
  }

  /** Its copy would help nobody. Peers do not tell it their wants, but live all want the same. */
  private long waitWithoutGiving(long slack, long now) {
    if (swarm.neighbours.all().stream().noneMatch(peer -> peer.gives() && peer.isReliable(now))) {
      return 0;
    }
    return swarm.isLive() ? NEVER : slack / 2;
  }

  private boolean stands(ExtendedPeer peer, Download download, long now) {
    return peer.gives()
        && peer.ledger.wants(download.number)
        && peer.isReliable(now)
        && peer.missedElections < MISSES_TO_LOSE_RANK;
  }

  private double ownDraw(Download download) {
    return draw(seed, download.number, weight(swarm.neighbours.declared()));
  }

  /** Rounded to a power of two, since peers differ a little on the stream's rate. */
  private double weight(Frame.Status status) {
    double streams = status.bytesPerSecond() / swarm.streamRate();
    return streams < 0.35 ? 0.25 : streams < 0.7 ? 0.5 : streams < 1.4 ? 1 : streams < 2.8 ? 2 : 4;
  }
}
