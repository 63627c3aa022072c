package dev.segswarm.core.internal.peer;

import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.transport.internal.wire.Pieces;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** A swarm's connected peers. The lists are replaced, not changed, so a peer may go mid-walk. */
public final class Neighbours {
  private final SwarmContext swarm;
  private long roundTrip;
  private boolean ample;
  private List<Peer> all = List.of();
  private List<ExtendedPeer> extended = List.of();
  private List<StockPeer> stock = List.of();

  public Neighbours(SwarmContext swarm) {
    this.swarm = swarm;
  }

  public List<Peer> all() {
    return all;
  }

  /** The fastest first. */
  public List<ExtendedPeer> extended() {
    return extended;
  }

  public List<StockPeer> stock() {
    return stock;
  }

  /** The mean of the peers' round trips, or 0 if there are none. */
  public long roundTrip() {
    return roundTrip;
  }

  /** Whether the peers with good uplinks could supply all the others too. */
  public boolean haveAmpleUplinks() {
    return ample;
  }

  public int countGivers() {
    return (int) all.stream().filter(Peer::gives).count();
  }

  /** For a moment there may be two links to one stock peer. */
  public boolean hasLinkTo(String id) {
    return all.stream().anyMatch(peer -> peer.id().equals(id));
  }

  public void add(Peer peer) {
    List<Peer> more = new ArrayList<>(all);
    more.add(peer);
    all = more;
    sort();
  }

  public void remove(Peer peer) {
    List<Peer> fewer = new ArrayList<>(all);
    fewer.remove(peer);
    all = fewer;
    sort();
  }

  /** Looks for time-outs, and ranks the peers anew. Call twice a second. */
  public void tick(long now) {
    all.forEach(peer -> peer.tick(now));
    sort();
  }

  private void sort() {
    List<ExtendedPeer> fast = new ArrayList<>(all.size());
    List<StockPeer> others = new ArrayList<>(0);
    for (Peer peer : all) {
      if (peer instanceof ExtendedPeer each) {
        fast.add(each);
      } else if (peer instanceof StockPeer each) {
        others.add(each);
      }
    }
    fast.sort(Comparator.comparingDouble(peer -> -speedOf(peer)));
    extended = fast;
    stock = others;
    long roundTrips = 0;
    double supply = 0;
    for (Peer peer : all) {
      roundTrips += peer.roundTrip();
      supply += peer.isSource(swarm.now()) ? Math.max(0, peer.declaredRate()) : 0;
    }
    roundTrip = roundTrips / Math.max(1, all.size());
    ample = supply >= all.size() * swarm.streamRate();
  }

  /** As measured, or else one piece for each round trip. */
  private static double speedOf(Peer peer) {
    double rate = peer.window().rate();
    return rate > 0 ? rate : Pieces.USUAL_SIZE * (double) SECOND / (peer.roundTrip() + 1);
  }
}
