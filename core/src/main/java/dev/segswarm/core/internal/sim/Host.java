package dev.segswarm.core.internal.sim;

import dev.segswarm.core.internal.Nanos;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One machine. Its links take turns on its uplink, a message at a time, and all that it receives
 * queues for its downlink.
 */
public final class Host {
  /** What IP, UDP, DTLS and SCTP add to a message. */
  static final int HEADERS = 80;

  /** A host that uploads no segments still asks for them, at this many bytes per second. */
  private static final double LEAST_UPLINK = 32_000;

  /** Segment bytes that the origin sent here. */
  public long originBytes;

  /** All that left here for peers, with headers. */
  public long sentBytes;

  /** What the node gave to links that had broken, or that ended before it could leave. */
  public long unsentBytes;

  /** The most requests for segments, other than small ranges, that were open at once. */
  public int mostRequests;

  public int mostLinks;

  /** Single packets that this host sent: requests, acknowledgements and other commands. */
  public long packets;

  /** The time that those packets spent in the uplink's queue, all together. */
  public long packetDelay;

  public final VirtualLoop loop;

  final SimulatedNetwork network;
  final Shard shard;
  final int id;
  final SplittableRandom random;
  final List<SimulatedLink> links = new ArrayList<>();
  int requests;
  int descriptions;
  Conduct conduct = Conduct.HONEST;
  Corruption corruption = Corruption.LAST_BYTE;
  Nat nat = Nat.OPEN;
  Consumer<String> downloadObserver = url -> {};

  /** The bytes that wait for their turn in all links, with headers. */
  long waitingBytes;

  private final ArrayDeque<SimulatedLink> turns = new ArrayDeque<>();
  private final Runnable sent = this::sent;
  private final @Nullable DipSchedule dips;
  private final long queueLimit;
  private double uplink;
  private double downlink;
  private long uplinkFreeAt;
  private long downlinkFreeAt;
  private long sendingSince;
  private boolean sending;
  private boolean online = true;

  Host(
      SimulatedNetwork network,
      Shard shard,
      int id,
      double uplink,
      double downlink,
      SplittableRandom random) {
    this.network = network;
    this.shard = shard;
    this.loop = shard.loop;
    this.id = id;
    this.random = random;
    this.uplink = Math.max(LEAST_UPLINK, uplink);
    this.downlink = downlink;
    this.dips = network.dipsOf(id);
    this.queueLimit = network.conditions.impairments().uplinkQueue();
  }

  /** In bytes per second. */
  public void setUplink(double rate) {
    uplink = Math.max(LEAST_UPLINK, rate);
  }

  /** In bytes per second. */
  public void setDownlink(double rate) {
    downlink = rate;
  }

  public void setConduct(Conduct next) {
    conduct = next;
  }

  public void setCorruption(Corruption next) {
    corruption = next;
  }

  public void setNat(Nat next) {
    nat = next;
  }

  /**
   * Reports the URL whenever the origin begins to send a segment here. Spot checks do not count.
   */
  public void observeDownloads(Consumer<String> observer) {
    downloadObserver = observer;
  }

  public boolean isOnline() {
    return online;
  }

  /** Pulls the plug, or puts it back. Nobody is told; links and sockets time out. */
  public void setOnline(boolean next) {
    if (online && !next) {
      List.copyOf(links).forEach(SimulatedLink::sever);
      network.tracker.onOffline(this);
    }
    online = next;
  }

  /** Links of any state, and requests to the origin, that have not been closed. */
  public int openResources() {
    return links.size() + requests;
  }

  /** How long a packet that is sent now waits behind the uploads. */
  long queueDelay() {
    if (queueLimit == 0) {
      return 0;
    }
    long now = loop.nanoTime();
    long emptyAt = endOf(Math.max(now, uplinkFreeAt), Nanos.toMove(waitingBytes, uplink));
    return Math.min(emptyAt, endOf(now, queueLimit)) - now;
  }

  /** Counts a packet that is sent now, and gives its {@link #queueDelay}. */
  long queuePacket() {
    long delay = queueDelay();
    packets++;
    packetDelay += delay;
    return delay;
  }

  /** Sends a message of a single packet without waiting for a turn, and says when it has left. */
  long sendSmall(int size) {
    long now = loop.nanoTime();
    long cost = Nanos.toMove(size + HEADERS, uplink);
    long leftAt = endOf(now + queuePacket(), cost);
    uplinkFreeAt = endOf(Math.max(now, uplinkFreeAt), cost);
    sentBytes += size + HEADERS;
    return leftAt;
  }

  double downlink() {
    return downlink;
  }

  /** A link has something to send. */
  void queue(SimulatedLink link) {
    turns.add(link);
    if (!sending) {
      sendNext();
    }
  }

  /** Takes the downlink for bytes that begin to arrive at a time, and says when all are in. */
  long receive(long from, int size) {
    downlinkFreeAt = endOf(Math.max(from, downlinkFreeAt), Nanos.toMove(size, downlink));
    return downlinkFreeAt;
  }

  /** When a transfer ends that begins at a time and would take so long at the full rate. */
  private long endOf(long from, long work) {
    return dips == null ? from + work : dips.endOf(from, work);
  }

  private void sendNext() {
    while (!turns.isEmpty() && !turns.getFirst().hasWaiting()) {
      turns.remove();
    }
    sending = !turns.isEmpty();
    if (sending) {
      long now = loop.nanoTime();
      int size = turns.getFirst().beginNext() + HEADERS;
      sendingSince = Math.max(now, uplinkFreeAt);
      uplinkFreeAt = endOf(sendingSince, Nanos.toMove(size, uplink));
      sentBytes += size;

      loop.runAt(uplinkFreeAt, sent);
    }
  }

  private void sent() {
    SimulatedLink link = turns.remove();
    if (link.depart(sendingSince)) {
      turns.add(link);
    }
    sendNext();
  }
}
