package dev.segswarm.benchmarks.tracker;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import org.HdrHistogram.Histogram;

/** Peers that announce with offers, and answer every offer. A handshake is one offer answered. */
final class Crowd implements AutoCloseable {
  static final int OFFERS = 5;

  /** About the size of a data channel's description with two candidates. */
  private static final String SDP =
      "v=0\\r\\n" + "a=candidate:1 1 udp 2113937151 192.0.2.1 5 typ host\\r\\n".repeat(11);

  private static final int HANDSHAKES_UNDER_WAY = 500;
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final List<InetSocketAddress> nodes;
  private final int swarmSize;
  private final Selector selector = Selector.open();
  private final List<PeerSocket> peers = new ArrayList<>();
  private final ByteBuffer scratch = ByteBuffer.allocate(1 << 17);
  private final SplittableRandom random = new SplittableRandom(1);
  private final Histogram relayMicros = new Histogram(3);
  private final long origin = System.nanoTime();
  private long announces;
  private long replies;
  private long offers;
  private long answers;

  Crowd(List<InetSocketAddress> nodes, int swarmSize) throws IOException {
    this.nodes = nodes;
    this.swarmSize = swarmSize;
  }

  long handshakes() {
    return answers;
  }

  /** The offers that were never answered. */
  long lost() {
    return offers - answers;
  }

  /** Adds peers, on the nodes in turn and from sixteen networks. */
  void growTo(int size) throws IOException {
    for (int i = peers.size(); i < size; i++) {
      var local = new InetSocketAddress("127." + (1 + i % 4) + "." + (i / 4 % 4) + ".1", 0);
      var peer = new PeerSocket(local, nodes.get(i % nodes.size()), id(i / swarmSize), id(i));
      peer.channel.register(selector, SelectionKey.OP_READ, peer);
      peers.add(peer);
      announce(peer, 0);
    }
    settle();
    if (replies != announces) {
      throw new IOException((announces - replies) + " announces got no reply");
    }
  }

  /** Announces as fast as the answers come back. */
  void saturate(Duration time) throws IOException {
    for (long end = now() + time.toNanos(); now() < end; ) {
      while (lost() < HANDSHAKES_UNDER_WAY) {
        announce(anyPeer(), OFFERS);
      }
      selector.select(100);
      receive();
    }
    settle();
  }

  /**
   * Announces at random moments, at a mean rate that a slow tracker cannot lower.
   *
   * @return microseconds from sending an offer to its arrival at the other peer
   */
  Histogram pace(int handshakesPerSecond, Duration time) throws IOException {
    relayMicros.reset();
    long end = now() + time.toNanos();
    for (long due = now(); due < end; ) {
      if (due <= now()) {
        announce(anyPeer(), OFFERS);
        due += (long) (random.nextExponential() * 1e9 * OFFERS / handshakesPerSecond);
      } else {
        selector.select(Math.max(1, (due - now()) / 1_000_000));
        receive();
      }
    }
    settle();
    return relayMicros.copy();
  }

  @Override
  public void close() throws IOException {
    selector.close();
    for (PeerSocket peer : peers) {
      peer.channel.close();
    }
  }

  private void settle() throws IOException {
    while ((lost() > 0 || replies < announces) && selector.select(PATIENCE.toMillis()) > 0) {
      receive();
    }
  }

  private void receive() throws IOException {
    for (SelectionKey ready : selector.selectedKeys()) {
      var peer = (PeerSocket) ready.attachment();
      for (String message : peer.read(scratch)) {
        onMessage(peer, message);
      }
    }
    selector.selectedKeys().clear();
  }

  private void onMessage(PeerSocket peer, String message) throws IOException {
    if (message.contains("\"interval\"")) {
      replies++;
    } else if (message.contains("\"answer\"")) {
      answers++;
    } else if (message.contains("\"offer\"")) {
      String offerId = field(message, "\"offer_id\":\"");
      relayMicros.recordValue((now() - Long.parseLong(offerId)) / 1000);
      peer.send(
          head(peer)
              + ",\"to_peer_id\":\""
              + field(message, "\"peer_id\":\"")
              + "\","
              + description("answer", offerId)
              + "}");
    } else {
      throw new IOException("the tracker said " + message);
    }
  }

  /** An offer's id is the time at which it was sent. */
  private void announce(PeerSocket peer, int count) throws IOException {
    long time = now();
    var list = new StringJoiner(",", "[", "]");
    for (int i = 0; i < count; i++) {
      list.add("{" + description("offer", id(time - i)) + "}");
    }
    String event = count == 0 ? ",\"event\":\"started\"" : "";
    peer.send(
        head(peer)
            + event
            + ",\"uploaded\":0,\"downloaded\":0,\"numwant\":"
            + count
            + ",\"offers\":"
            + list
            + "}");
    announces++;
    offers += count;
  }

  private PeerSocket anyPeer() {
    return peers.get(random.nextInt(peers.size()));
  }

  private long now() {
    return System.nanoTime() - origin;
  }

  private static String head(PeerSocket peer) {
    return "{\"action\":\"announce\",\"info_hash\":\""
        + peer.swarm
        + "\",\"peer_id\":\""
        + peer.id
        + '"';
  }

  static String description(String type, String offerId) {
    return '"'
        + type
        + "\":{\"type\":\""
        + type
        + "\",\"sdp\":\""
        + SDP
        + "\"},\"offer_id\":\""
        + offerId
        + '"';
  }

  private static String field(String message, String opening) {
    int start = message.indexOf(opening) + opening.length();
    return message.substring(start, start + 20);
  }

  private static String id(long number) {
    String digits = Long.toString(number);
    return "0".repeat(20 - digits.length()) + digits;
  }
}
