package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.Venue;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.discovery.Discovery;
import dev.segswarm.core.internal.discovery.Membership;
import dev.segswarm.core.internal.discovery.OfferHint;
import dev.segswarm.core.internal.discovery.PeerConnection;
import dev.segswarm.core.internal.peer.Neighbours;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.wire.Pieces;
import org.jspecify.annotations.Nullable;

/**
 * How many peers to look for, whom to let in, and whom to let go. A viewer looks for fewer than it
 * accepts, so that newcomers find room.
 */
final class Admission implements Membership.Host {
  /** A newcomer fetches only urgent segments for this long at most, while it meets its peers. */
  private static final long SETTLE = 3 * SECOND;

  private static final long IDLE_AFTER = 15 * SECOND;

  /** A new peer counts as worth one piece for this long, so that it gets to show its use. */
  private static final long PROBATION = 5 * SECOND;

  private static final int LONELY_BELOW = 4;
  private static final int SEARCH_BATCH = 6;

  private final SwarmParts parts;
  private final SwarmContext swarm;
  private final Neighbours neighbours;
  private final Introductions introductions;
  private final @Nullable Membership membership;
  private long settledAt;
  private boolean starving;
  private boolean joined;

  Admission(SwarmParts parts, Introductions introductions, @Nullable Discovery discovery) {
    this.parts = parts;
    this.swarm = parts.context();
    this.neighbours = parts.neighbours();
    this.introductions = introductions;
    this.settledAt = swarm.now() + SETTLE;
    this.membership =
        discovery == null || !swarm.isShared()
            ? null
            : new Membership(discovery, this, swarm.isSeeder(), () -> swarm.options().venue());
  }

  /** Joins the rendition's swarms or leaves them, as the operator's terms have it. */
  void obeyTerms() {
    if (!swarm.terms().allowSharing()) {
      leave();
    } else if (!joined) {
      joined = true;
      join();
    }
  }

  /** Why there is no peer, if there is none. */
  ViewerReport.Obstacle obstacle() {
    if (!neighbours.all().isEmpty()) {
      return ViewerReport.Obstacle.NONE;
    }
    return membership == null ? ViewerReport.Obstacle.NO_PEERS : membership.whyAlone();
  }

  /** Announces the rendition in every dialect that has an id for it. */
  private void join() {
    Membership member = membership;
    if (member != null) {
      LoaderSettings settings = swarm.node().settings();
      Venue venue = swarm.options().venue();
      for (Dialect dialect : venue.dialects(settings)) {
        swarm
            .rendition()
            .streamSwarmId(dialect)
            .ifPresent(
                id -> {
                  swarm.terms().claim(dialect.infoHash(id));
                  member.join(venue.trackers(settings), dialect, id);
                });
      }
    }
  }

  void tick(long now) {
    introductions.tick(now);
    if (membership != null) {
      membership.tick(now);
    }
  }

  /** Whether this is a seeder's swarm in which nothing is expected to happen. */
  boolean mayRest() {
    return swarm.isSeeder() && (membership == null || membership.mayRest());
  }

  void leave() {
    joined = false;
    if (membership != null) {
      membership.leave();
    }
  }

  /** The trackers' count of the swarm, with this node; 0 if there is none. */
  int swarmSize() {
    return membership == null ? 0 : membership.size();
  }

  /** Whether peers that were here first may be about to connect or to say what they have. */
  boolean isSearching(long now) {
    return membership != null
        && (swarm.terms().areAwaited()
            || membership.isSearching()
            || introductions.areUnderWay(now));
  }

  /** When the peers that were here first will have had their say. */
  long settledAt(long now) {
    settledAt = now < settledAt && !isSearching(now) ? now : settledAt;
    return settledAt;
  }

  /** Says whether the neighbours fail to supply this node, so that others should be tried. */
  void setStarving(boolean now) {
    if (now && !starving && membership != null) {
      membership.hurry();
    }
    starving = now;
  }

  @Override
  public int peersLacking(int connecting) {
    if (swarm.isSeeder()) {
      return Integer.MAX_VALUE;
    }
    if (parts.tracks().all().isEmpty()) {
      return 0;
    }
    int free = freePlaces() - connecting;
    if (starving && (free > 0 || victim(false) != null)) {
      return SEARCH_BATCH;
    }
    return Math.min(free, giversLacking() - connecting);
  }

  @Override
  public boolean admits(String peerId, OfferHint hint, int connecting) {
    if (swarm.node().bans().has(swarm.rendition().key(), peerId)) {
      return false;
    }
    boolean useful =
        (hint.uploads() && swarm.takesFromPeers()) || (swarm.gives() && !hint.seeder());
    if (!useful || swarm.isSeeder()) {
      return useful;
    }
    long position = hint.position();
    boolean supplies =
        swarm.gives() && (parts.cache().has(position) || parts.interest().covers(position));
    if (hint.searching() && !supplies && !(starving && position > parts.interest().position())) {
      return false;
    }
    return freePlaces() > connecting || (connecting < 3 && victim(isPressing(hint)) != null);
  }

  @Override
  public OfferHint hint() {
    boolean lonely = !swarm.isSeeder() && neighbours.countGivers() < LONELY_BELOW;
    boolean searching = starving && !lonely && giversLacking() <= 0;
    return new OfferHint(
        swarm.gives(), !swarm.takesFromPeers(), lonely, searching, parts.interest().position());
  }

  @Override
  public void onOpen(PeerConnection connection) {
    if (!swarm.isSeeder() && freePlaces() <= 0) {
      Peer victim = victim(isPressing(connection.hint()));
      if (victim == null) {
        connection.close();
        return;
      }
      victim.drop("another peer needs its place");
    }
    introductions.onOpen(connection);
    if (swarm.isSeeder()) {
      swarm.wake();
    }
  }

  @Override
  public void onClosed(PeerConnection connection) {
    int before = neighbours.all().size();
    introductions.onClosed(connection);
    if (neighbours.all().size() < before
        && neighbours.countGivers() < LONELY_BELOW
        && membership != null) {
      membership.hurry();
    }
  }

  @Override
  public void onSearchChanged() {
    if (!parts.downloads().all().isEmpty() || (swarm.isSeeder() && !mayRest())) {
      swarm.wake();
    }
  }

  private int freePlaces() {
    return swarm.node().settings().maxPeers() - neighbours.all().size() - introductions.pending();
  }

  /** How many more peers that give are worth looking for. A small swarm is joined in full. */
  private int giversLacking() {
    int max = swarm.node().settings().maxPeers();
    int sought = swarmSize() - 1 <= max ? max : Math.max(1, max * 5 / 8);
    return sought - introductions.pending() - neighbours.countGivers();
  }

  private static boolean isPressing(OfferHint hint) {
    return hint.seeder() || hint.lonely() || hint.searching();
  }

  /**
   * The peer that would be missed least, counting a far one as worth less than a near one.
   *
   * @param pressing whether a useful peer may go, provided that it has many others
   */
  private @Nullable Peer victim(boolean pressing) {
    long now = swarm.now();
    int many = swarm.node().settings().maxPeers() / 2;
    Peer worst = null;
    double least = Double.MAX_VALUE;
    for (Peer peer : neighbours.all()) {
      boolean idle = now - peer.usefulAt() > IDLE_AFTER || !peer.isReliable(now);
      boolean spare = pressing && peer.degree() > many && !peer.isSeeder();
      double bytes = peer.worth() + (now - peer.since() < PROBATION ? Pieces.USUAL_SIZE : 0);
      double worth = (bytes + 1) / (1 + (double) peer.roundTrip() / (100 * MILLI));
      if ((idle || spare) && worth < least) {
        worst = peer;
        least = worth;
      }
    }
    return worst;
  }
}
