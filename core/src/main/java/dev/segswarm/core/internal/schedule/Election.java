package dev.segswarm.core.internal.schedule;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;

/**
 * Decides who fetches a segment that no neighbour has. A hash of segment and peer id, weighted by
 * the ability to upload, ranks the peers. Each waits by its rank among its neighbours, which is
 * exact, and by its likely rank in the whole swarm, so that in a large one only a few fetch at
 * once.
 */
public final class Election {
  /** Time for a better neighbour to learn of the segment and for its word to reach us. */
  private static final long NEIGHBOUR_SLOT = 400 * MILLI;

  /** A segment spreads while the swarm's next best wait their turn. */
  private static final long SWARM_SLOT = 150 * MILLI;

  /** The share of the candidates that fetch at once, while uplinks keep up. */
  private static final double SEAT_SHARE = 1.0 / 80;

  /** A seeder may learn of a live segment one playlist refresh later than its viewers. */
  private static final long SEEDER_GRACE = 1500 * MILLI;

  /** An uplink below this share of the stream's rate would hold every other viewer up. */
  private static final double THIN_UPLINK = 0.35;

  /**
   * For each time that so many round trips exceed the slack, one more neighbour fetches at once.
   */
  private static final int RELAY_TRIPS = 8;

  private static final int MOST_FAR_SEATS = 2;

  /** About so many viewers of a whole swarm are witnesses of each segment. */
  private static final double WITNESSES = 2;

  /** By this share of the slack, a group that the segment has not reached fetches its own copy. */
  private static final double LATEST_TURN = 0.7;

  /** Early copies are passed on and late ones are not, so more than the shortfall fetch early. */
  private static final double EARLY_FACTOR = 1.5;

  private final SwarmView.Audience audience;
  private final SwarmView.Stream stream;

  public Election(SwarmView.Audience audience, SwarmView.Stream stream) {
    this.audience = audience;
    this.stream = stream;
  }

  /** FNV-1a over the id's bytes. */
  public static long seedOf(String peerId) {
    long hash = 0xcbf29ce484222325L;
    for (int i = 0; i < peerId.length(); i++) {
      hash = (hash ^ peerId.charAt(i)) * 0x100000001b3L;
    }
    return hash;
  }

  /**
   * How many streams a rate carries, as a power of two, since peers differ on the stream's rate.
   */
  public static double weight(long declaredRate, double streamRate) {
    double streams = declaredRate < 0 ? 1 : declaredRate / streamRate;
    return streams < 0.35 ? 0.25 : streams < 0.7 ? 0.5 : streams < 1.4 ? 1 : streams < 2.8 ? 2 : 4;
  }

  /**
   * Whether an uplink is worth a copy from the origin. A seeder's is only if it can pass all of the
   * copy on, as nobody watches it there.
   */
  public static boolean carries(long declaredRate, double streamRate, boolean seeder) {
    return declaredRate < 0 || declaredRate >= (seeder ? 1 : THIN_UPLINK) * streamRate;
  }

  /** Whether a peer is a candidate for a segment. */
  public static boolean stands(PeerView peer, long number, long now) {
    return peer.standsFor(number) && peer.isSource(now);
  }

  /** Whether a peer's turn for a segment comes before this node's. */
  public boolean isOutrankedBy(PeerView peer, long number) {
    return drawOf(peer, number) < ownDraw(number);
  }

  /** Whether this node is so clearly first in turn that it fetches whoever else has begun. */
  public boolean isWitness(long number, long now) {
    if (!audience.needsWitnesses()
        || !audience.gives()
        || !carries(audience.declaredRate(), stream.rate(), false)) {
      return false;
    }
    double own = ownDraw(number);
    double weights = weight(audience.declaredRate(), stream.rate());
    for (PeerView peer : audience.neighbours()) {
      if (peer.isSource(now) && peer.declaredRate() >= 0 && !peer.isSeeder()) {
        weights += weight(peer.declaredRate(), stream.rate());
        if (drawOf(peer, number) < own) {
          return false;
        }
      }
    }
    int peers = audience.neighbours().size() + 1;
    return audience.size() <= peers || own * weights * audience.size() / peers < WITNESSES;
  }

  /**
   * How long to wait before fetching, or never.
   *
   * @param slack the time from the start of the election until the segment is urgent
   */
  long waitFor(long number, long slack, long now) {
    if (!audience.gives()) {
      return waitWithoutGiving(slack, now);
    }
    double own = ownDraw(number);
    double weights = weight(audience.declaredRate(), stream.rate());
    int candidates = 1;
    int better = 0;
    boolean seeder = false;
    for (PeerView peer : audience.neighbours()) {
      seeder |= peer.isSeeder() && peer.isSource(now);
      if (stands(peer, number, now)) {
        candidates++;
        weights += weight(peer.declaredRate(), stream.rate());
        better += drawOf(peer, number) < own ? 1 : 0;
      }
    }
    if (candidates > 1 && !carries(audience.declaredRate(), stream.rate(), false)) {
      return NEVER;
    }
    // Bytes that would come from the origin anyway are better fetched early, and shared.
    double far =
        Math.min(MOST_FAR_SEATS, (double) RELAY_TRIPS * audience.roundTrip() / Math.max(1, slack));
    better = Math.max(0, better - (int) (EARLY_FACTOR * audience.shortfall() * candidates + far));
    long slot = Math.min(NEIGHBOUR_SLOT, slack / 6);
    long grace = seeder ? Math.min(SEEDER_GRACE, slack / 3) : 0;
    int peers = audience.neighbours().size() + 1;
    double field = (double) Math.max(audience.size(), peers) * candidates / peers;
    if (field < 1.5 * candidates || candidates == 1) {
      return grace + better * slot;
    }
    double place = field * (1 - StrictMath.exp(-own * weights / candidates));
    double seats = 2 + field * (SEAT_SHARE + audience.shortfall());
    long turn = (long) Math.min(slack * LATEST_TURN, Math.max(0, place - seats) * SWARM_SLOT);
    return grace + better * slot + turn;
  }

  /** This node's copy would help nobody. It hears no wants, but live viewers all want the same. */
  private long waitWithoutGiving(long slack, long now) {
    if (audience.neighbours().stream().noneMatch(peer -> peer.isSource(now))) {
      return 0;
    }
    return stream.live() ? NEVER : slack / 2;
  }

  private double ownDraw(long number) {
    return draw(audience.seed(), number, weight(audience.declaredRate(), stream.rate()));
  }

  private double drawOf(PeerView peer, long number) {
    return draw(peer.seed(), number, weight(peer.declaredRate(), stream.rate()));
  }

  /** An exponential draw that is the same on every peer. The lowest wins. */
  private static double draw(long seed, long number, double weight) {
    long mixed = seed + (number + 1) * 0x9e3779b97f4a7c15L;
    mixed = (mixed ^ (mixed >>> 30)) * 0xbf58476d1ce4e5b9L;
    mixed = (mixed ^ (mixed >>> 27)) * 0x94d049bb133111ebL;
    mixed ^= mixed >>> 31;
    return -StrictMath.log(((mixed >>> 11) + 1) * 0x1p-53) / weight;
  }
}
