package dev.segswarm.core.internal.discovery;

import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.PeerIds;
import dev.segswarm.core.internal.Venue;
import dev.segswarm.transport.Dialect;
import java.net.URI;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A rendition's place in its swarms, on every tracker and in every dialect: one link per peer. */
public final class Membership {
  /** The swarm's side: which peers it wants, and what becomes of them. */
  public interface Host {
    /** How many more peers to look for, beside so many whose links are being made. */
    int peersLacking(int connecting);

    /** Whether to link up with a peer, beside so many whose links are being made. */
    boolean admits(String peerId, OfferHint hint, int connecting);

    /** What our offers say of us. */
    OfferHint hint();

    void onOpen(PeerConnection connection);

    /** An open connection ended. */
    void onClosed(PeerConnection connection);

    /** The swarm's size or the state of the search may have changed. */
    void onSearchChanged();
  }

  private static final Logger LOG = LoggerFactory.getLogger(Membership.class);
  private static final long CONNECT_TIMEOUT = 12 * Nanos.SECOND;

  /** A link that has not opened by now is probably between two peers that cannot meet. */
  private static final long CONNECT_HOPE = 3 * Nanos.SECOND;

  private record Entry(PeerConnection connection, long since) {}

  private final Discovery discovery;
  private final Host host;
  private final boolean seeder;
  private final Supplier<Venue> venue;
  private final List<Announcer> announcers = new ArrayList<>();
  private final List<Entry> entries = new ArrayList<>();
  private final PeerConnection.Owner owner = new Links();

  public Membership(Discovery discovery, Host host, boolean seeder, Supplier<Venue> venue) {
    this.venue = venue;
    this.discovery = discovery;
    this.host = host;
    this.seeder = seeder;
  }

  /** Announces in one dialect, on each of the trackers. */
  public void join(List<URI> trackers, Dialect dialect, String streamSwarmId) {
    String infoHash = dialect.infoHash(streamSwarmId);
    for (URI url : trackers) {
      Tracker tracker = discovery.tracker(url);
      Announcer announcer = new Announcer(discovery, this, tracker, dialect, infoHash);
      if (!tracker.add(infoHash, announcer)) {
        LOG.warn("Two renditions have one swarm id in dialect {}; only one is shared", dialect);
        return;
      }
      announcers.add(announcer);
      if (tracker.isConnected()) {
        announcer.start();
      }
    }
  }

  /** Keeps the announces going. Call twice a second. */
  public void tick(long now) {
    for (Announcer announcer : announcers) {
      announcer.tick(now);
    }
  }

  /** Whether a look every few seconds is enough, as there is no link and nobody to make one to. */
  public boolean mayRest() {
    return entries.isEmpty() && announcers.stream().allMatch(Announcer::mayRest);
  }

  /** Looks for peers soon, however the last search went. */
  public void hurry() {
    announcers.forEach(Announcer::hurry);
  }

  /** The number of peers in the swarms, with us, as the trackers count them; 0 if none has. */
  public int size() {
    if (announcers.size() == 1) {
      return announcers.get(0).size();
    }
    Map<Dialect, Integer> largest = new EnumMap<>(Dialect.class);
    announcers.forEach(each -> largest.merge(each.dialect(), each.size(), Math::max));
    long others = largest.values().stream().mapToLong(size -> Math.max(0, size - 1)).sum();
    boolean counted = largest.values().stream().anyMatch(size -> size > 0);
    return counted ? (int) Math.min(Integer.MAX_VALUE, others + 1) : 0;
  }

  /** Whether peers that were here before us may be about to connect. */
  public boolean isSearching() {
    return discovery.webRtcProblem().isEmpty()
        && (connecting() > 0 || announcers.stream().anyMatch(Announcer::isAsking));
  }

  /** The likely reason for having no peer. */
  public ViewerReport.Obstacle whyAlone() {
    if (discovery.webRtcProblem().isPresent()) {
      return ViewerReport.Obstacle.NO_WEBRTC;
    }
    if (size() > 1) {
      return ViewerReport.Obstacle.PEERS_UNREACHABLE;
    }
    if (announcers.stream().anyMatch(Announcer::wasRefused)) {
      return ViewerReport.Obstacle.TRACKER_REFUSING;
    }
    return size() == 0 && !announcers.isEmpty()
        ? ViewerReport.Obstacle.TRACKER_UNREACHABLE
        : ViewerReport.Obstacle.NO_PEERS;
  }

  /** Tells the trackers, and closes every link. */
  public void leave() {
    announcers.forEach(Announcer::leave);
    announcers.clear();
    List.copyOf(entries).forEach(entry -> entry.connection.close());
  }

  Venue venue() {
    return venue.get();
  }

  boolean isSeeder() {
    return seeder;
  }

  PeerConnection.Owner owner() {
    return owner;
  }

  OfferHint hint() {
    return host.hint();
  }

  void changed() {
    host.onSearchChanged();
  }

  int peersLacking() {
    return host.peersLacking(connecting());
  }

  /** How many of a dialect's peers have a link, open or not. */
  int known(Dialect dialect) {
    int known = 0;
    for (Entry entry : entries) {
      PeerConnection connection = entry.connection;
      known += connection.dialect() == dialect ? 1 : 0;
    }
    return known;
  }

  boolean admits(String peerId, OfferHint hint) {
    return !peerId.equals(discovery.peerId)
        && linksTo(peerId).isEmpty()
        && host.admits(peerId, hint, connecting());
  }

  /** Decides on an answer, which may have crossed an offer from the same peer. */
  boolean takesAnswerFrom(String peerId) {
    List<PeerConnection> others = linksTo(peerId);
    if (others.isEmpty()) {
      return admits(peerId, OfferHint.STOCK);
    }
    PeerConnection other = others.get(0);
    if (!PeerIds.isSegswarm(peerId)) {
      // A stock peer keeps whichever link opens first, and closes the other itself.
      return others.size() == 1 && !other.isOpen();
    }
    boolean oursWins = !other.offeredHere() && discovery.peerId.compareTo(peerId) < 0;
    if (oursWins) {
      other.close();
    }
    return oursWins;
  }

  void add(PeerConnection connection) {
    connection.expireIn(CONNECT_TIMEOUT);
    entries.add(new Entry(connection, discovery.loop.nanoTime()));
  }

  private List<PeerConnection> linksTo(String peerId) {
    List<PeerConnection> links = new ArrayList<>(0);
    for (Entry entry : entries) {
      if (entry.connection.peerId().equals(peerId)) {
        links.add(entry.connection);
      }
    }
    return links;
  }

  private int connecting() {
    long since = discovery.loop.nanoTime() - CONNECT_HOPE;
    int connecting = 0;
    for (Entry entry : entries) {
      connecting += entry.since > since && !entry.connection.isOpen() ? 1 : 0;
    }
    return connecting;
  }

  private final class Links implements PeerConnection.Owner {
    @Override
    public void onOpen(PeerConnection connection) {
      host.onOpen(connection);
    }

    @Override
    public void onClosed(PeerConnection connection) {
      entries.removeIf(entry -> entry.connection == connection);
      if (connection.isOpen()) {
        host.onClosed(connection);
        if (entries.isEmpty()) {
          announcers.forEach(Announcer::onAlone);
        }
      } else {
        host.onSearchChanged();
      }
    }
  }
}
