package dev.segswarm.core.internal.verify;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MINUTE;

import dev.segswarm.core.internal.Tally;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.transport.internal.wire.Frame;
import java.nio.ByteBuffer;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The false receipts that a swarm has met: whose they were, and how wary that makes this node. */
final class Lies {
  private static final Logger LOG = LoggerFactory.getLogger(Lies.class);

  /** A liar that comes back under a new id does so at once, so wariness need not last for ever. */
  private static final long MEMORY = 10 * MINUTE;

  /** A lie that reached the player counts as so many that were stopped. */
  private static final int PLAYED_WEIGHT = 8;

  /** Two lies that got through, or a stream of them that did not, end the sharing for a while. */
  private static final int UNBEARABLE = 16;

  private static final long FALLBACK = 2 * MINUTE;
  private static final int KEYS_KEPT = 1024;

  private final SwarmContext swarm;
  private final Verdicts verdicts;
  private final Set<ByteBuffer> falseKeys = new LinkedHashSet<>();

  /** The key that each neighbour has called its own. */
  private final Map<Peer, ByteBuffer> keys = new IdentityHashMap<>();

  private long lastNumber = -1;
  private long lastAt = LONG_AGO;
  private int weight;
  private long fallbackUntil = LONG_AGO;

  Lies(SwarmContext swarm, Verdicts verdicts) {
    this.swarm = swarm;
    this.verdicts = verdicts;
  }

  /** Whether a lie has been met lately, so that no stranger may be the only source. */
  boolean areRecent() {
    return swarm.now() - lastAt < MEMORY;
  }

  /** Whether there have been so many that the origin alone is used. */
  boolean forceFallback() {
    return swarm.now() < fallbackUntil;
  }

  boolean isByLiar(Frame.Receipt receipt) {
    return !falseKeys.isEmpty() && falseKeys.contains(receipt.key());
  }

  void onOwnReceipt(Peer peer, Frame.Receipt receipt) {
    keys.put(peer, receipt.key());
  }

  void forget(Peer peer) {
    keys.remove(peer);
  }

  /** Counts a segment about which somebody lied. */
  void onLie(long number, boolean played) {
    if (number == lastNumber) {
      return;
    }
    weight = (areRecent() ? weight : 0) + (played ? PLAYED_WEIGHT : 1);
    lastNumber = number;
    lastAt = swarm.now();
    if (weight >= UNBEARABLE) {
      weight = UNBEARABLE / 2;
      fallbackUntil = lastAt + FALLBACK;
      swarm.node().tally().add(Tally.Counter.TRUST_FALLBACKS, 1);
      LOG.warn(
          "Peers of {} keep lying, so it comes from the origin for a while",
          swarm.options().label());
    }
  }

  /** A key has signed that it had false bytes from the origin. Its owner, if it is near, goes. */
  void onFalseKey(ByteBuffer key, List<Peer> neighbours) {
    falseKeys.add(key);
    if (falseKeys.size() > KEYS_KEPT) {
      falseKeys.remove(falseKeys.iterator().next());
    }
    for (Peer peer : neighbours) {
      if (key.equals(keys.get(peer))) {
        verdicts.ban(peer, "a signed receipt for " + Verdicts.WRONG_BYTES);
      }
    }
  }
}
