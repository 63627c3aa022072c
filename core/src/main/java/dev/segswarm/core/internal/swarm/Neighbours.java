package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.Scheduling;
import dev.segswarm.core.internal.discovery.Connection;
import dev.segswarm.core.internal.discovery.Membership;
import dev.segswarm.core.internal.discovery.OfferHint;
import dev.segswarm.core.internal.discovery.PeerIds;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Hello;
import dev.segswarm.transport.internal.wire.Pieces;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A swarm's peers: how many to look for, whom to let in, and whom to let go. A viewer looks for
 * fewer than it accepts, so that newcomers find room.
 */
final class Neighbours implements Membership.Host {
  private static final long GREETING_TIMEOUT = 10 * SECOND;
  private static final long IDLE_AFTER = 15 * SECOND;
  private static final long PROBATION = 5 * SECOND;
  private static final int LONELY_BELOW = 4;
  private static final int SEARCH_BATCH = 6;

  /** Halves a peer's worth in about ten seconds. */
  private static final double DECAY_PER_TICK = 0.965;

  private final Swarm swarm;
  private final Map<Connection, Long> greeting = new LinkedHashMap<>();

  // Replaced, not changed, since a peer may be dropped while others are being looked at.
  private List<Peer> all = new ArrayList<>();
  private List<ExtendedPeer> extended = new ArrayList<>();
  private List<StockPeer> stock = new ArrayList<>();

  private Frame.@Nullable Status declared;
  private long declaredAt;
  private boolean starving;

  Neighbours(Swarm swarm) {
    this.swarm = swarm;
  }

  List<Peer> all() {
    return all;
  }

  /** The fastest first. */
  List<ExtendedPeer> extended() {
    return extended;
  }

  List<StockPeer> stock() {
    return stock;
  }

  List<Long> positions() {
    return all.stream().map(Peer::position).filter(position -> position >= 0).toList();
  }

  /** Whether a peer is connected that has yet to say what it has. */
  boolean awaitsIntroductions(long now) {
    return !greeting.isEmpty() || stock.stream().anyMatch(peer -> !peer.hasAnnounced(now));
  }

  /** Says whether the peers that we have fail to supply us, so that others should be tried. */
  void setStarving(boolean now) {
    if (now && !starving) {
      swarm.hurrySearch();
    }
    starving = now;
  }

  void keepOut(Peer peer, long nanos) {
    swarm.node.bans.add(swarm.rendition.key(), peer.connection.peerId(), nanos);
  }

  /** What peers were last told of us. Elections go by this, so that all see the same ranks. */
  Frame.Status declared() {
    if (declared == null) {
      declared = status();
    }
    return declared;
  }

  /** Tells peers of a change in what we are, and now and then of changes in what we can do. */
  void declare(long now) {
    Frame.Status last = declared();
    Frame.Status next = status();
    double ratio = (next.bytesPerSecond() + 1.0) / (last.bytesPerSecond() + 1.0);
    boolean drifted = ratio > 1.4 || ratio < 0.7 || Math.abs(next.peers() - last.peers()) > 1;
    if (next.uploads() != last.uploads() || (drifted && now - declaredAt > PROBATION)) {
      declared = next;
      declaredAt = now;
      extended.forEach(peer -> peer.say(next));
    }
  }

  void tick(long now) {
    for (Peer peer : all) {
      peer.worth *= DECAY_PER_TICK;
      peer.tick(now);
    }
    for (Map.Entry<Connection, Long> waiting : List.copyOf(greeting.entrySet())) {
      if (now - waiting.getValue() > GREETING_TIMEOUT) {
        waiting.getKey().close();
      }
    }
    List<ExtendedPeer> sorted = new ArrayList<>(extended);
    sorted.sort(Comparator.comparingDouble(peer -> -speedOf(peer)));
    extended = sorted;
    sorted.forEach(swarm.interest::catchUp);
    declare(now);
  }

  @Override
  public int peersLacking(int connecting) {
    if (swarm.isSeeder()) {
      return Integer.MAX_VALUE;
    }
    if (swarm.tracks().isEmpty()) {
      return 0;
    }
    int max = swarm.node.settings().maxPeers();
    int free = max - count() - connecting;
    if (starving && (free > 0 || victim(false) != null)) {
      return SEARCH_BATCH;
    }
    return Math.min(free, givers(max) - connecting);
  }

  @Override
  public boolean admits(String peerId, OfferHint hint, int connecting) {
    if (swarm.node.bans.has(swarm.rendition.key(), peerId)) {
      return false;
    }
    boolean useful =
        (hint.uploads() && swarm.takesFromPeers()) || (swarm.gives() && !hint.seeder());
    if (!useful || swarm.isSeeder()) {
      return useful;
    }
    long position = hint.position();
    boolean supplies =
        swarm.gives() && (swarm.shelf.has(position) || swarm.interest.covers(position));
    if (hint.searching() && !supplies && !(starving && position > swarm.interest.position())) {
      return false;
    }
    int spare = swarm.node.settings().maxPeers() - count() - connecting;
    return spare > 0 || (connecting < 3 && victim(isPressing(hint)) != null);
  }

  @Override
  public OfferHint hint() {
    boolean lonely = !swarm.isSeeder() && all.stream().filter(Peer::gives).count() < LONELY_BELOW;
    boolean searching = starving && !lonely && givers(swarm.node.settings().maxPeers()) <= 0;
    return new OfferHint(
        swarm.gives(), !swarm.takesFromPeers(), lonely, searching, swarm.interest.position());
  }

  @Override
  public void onOpen(Connection connection) {
    if (!swarm.isSeeder() && count() >= swarm.node.settings().maxPeers()) {
      Peer victim = victim(isPressing(connection.hint()));
      if (victim == null) {
        connection.close();
        return;
      }
      victim.drop("another peer needs its place");
    }
    boolean capable = swarm.node.settings().scheduling() == Scheduling.DEADLINE;
    if (capable && PeerIds.isSegswarm(connection.peerId())) {
      greeting.put(connection, swarm.loop.nanoTime());
      connection.handle(new Greeting(connection));
      connection.send(Hello.OURS.encode());
    } else {
      addStock(connection);
    }
  }

  @Override
  public void onClosed(Connection connection) {
    greeting.remove(connection);
    for (Peer peer : all) {
      if (peer.connection == connection) {
        all = without(all, peer);
        extended = without(extended, peer);
        stock = without(stock, peer);
        peer.forget();
        if (peer instanceof ExtendedPeer gone) {
          swarm.node.uplink.writeOff(gone, true);
        }
        if (!isConnected(peer.id)) {
          swarm.emit(new LoaderEvent.PeerClose(peer.id));
        }
        swarm.hurrySearch();
      }
    }
    swarm.wake();
  }

  @Override
  public void onSearchChanged() {
    if (!swarm.downloads.all().isEmpty()) {
      swarm.wake();
    }
  }

  /** How many more peers that give are worth looking for. A small swarm is joined in full. */
  private int givers(int max) {
    int sought = swarm.size() - 1 <= max ? max : Math.max(1, max * 5 / 8);
    return sought - greeting.size() - (int) all.stream().filter(Peer::gives).count();
  }

  private int count() {
    return all.size() + greeting.size();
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
    long now = swarm.loop.nanoTime();
    int many = swarm.node.settings().maxPeers() / 2;
    Peer worst = null;
    double least = Double.MAX_VALUE;
    for (Peer peer : all) {
      boolean idle = now - peer.usefulAt > IDLE_AFTER || !peer.isReliable(now);
      boolean spare = pressing && peer.degree() > many;
      double worth = now - peer.since < PROBATION ? Pieces.USUAL_SIZE + peer.worth : peer.worth;
      if (peer instanceof ExtendedPeer near) {
        worth = (worth + 1) / (1 + (double) near.roundTrip() / (100 * MILLI));
        spare &= !near.isSeeder();
      }
      if ((idle || spare) && worth < least) {
        worst = peer;
        least = worth;
      }
    }
    return worst;
  }

  private Frame.Status status() {
    double rate = Math.min(swarm.node.uplink.rate(swarm.isSeeder()), 8 * swarm.streamRate());
    boolean checks = swarm.node.settings().trustedKey().isPresent();
    return new Frame.Status(swarm.gives(), swarm.isSeeder(), checks, (long) rate, all.size());
  }

  private static double speedOf(ExtendedPeer peer) {
    return peer.rate > 0 ? peer.rate : Pieces.USUAL_SIZE * (double) SECOND / (peer.roundTrip() + 1);
  }

  private void addStock(Connection connection) {
    StockPeer peer = new StockPeer(swarm, connection);
    stock = with(stock, peer);
    add(peer);
    peer.announce();
  }

  private void addExtended(Connection connection) {
    ExtendedPeer peer = new ExtendedPeer(swarm, connection);
    extended = with(extended, peer);
    add(peer);
    Frame.Status last = declared();
    peer.say(
        new Frame.Status(
            last.uploads(),
            last.seeder(),
            last.checksSignatures(),
            last.bytesPerSecond(),
            count()));
    swarm.interest.introduce(peer);
  }

  private void add(Peer peer) {
    if (!isConnected(peer.id)) {
      swarm.emit(new LoaderEvent.PeerConnect(peer.id, peer.connection.address()));
    }
    all = with(all, peer);
    peer.connection.handle(peer);
    swarm.wake();
  }

  /** For a moment there may be two links to a stock peer. */
  private boolean isConnected(String id) {
    return all.stream().anyMatch(peer -> peer.id.equals(id));
  }

  private static <T> List<T> with(List<T> list, T item) {
    List<T> more = new ArrayList<>(list);
    more.add(item);
    return more;
  }

  private static <T extends Peer> List<T> without(List<T> list, Peer peer) {
    List<T> fewer = new ArrayList<>(list);
    fewer.remove(peer);
    return fewer;
  }

  /** Waits for a segswarm peer's first message, which shows what the link will speak. */
  private final class Greeting implements Connection.Handler {
    private final Connection connection;

    Greeting(Connection connection) {
      this.connection = connection;
    }

    @Override
    public void onMessage(List<ByteBuffer> parts) {
      greeting.remove(connection);
      Hello hello = Hello.from(parts);
      if (hello != null && hello.meets(Hello.OURS)) {
        addExtended(connection);
      } else {
        addStock(connection);
        stock.get(stock.size() - 1).onMessage(parts);
      }
    }

    @Override
    public void onDrained() {}
  }
}
