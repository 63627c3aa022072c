package dev.segswarm.core.internal;

import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.TransferMethod;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A node's running totals. */
public final class Tally {
  private static final int ARRIVALS_KEPT = 120;

  /** What is counted. {@link NodeStatus} says what each one means. */
  public enum Counter {
    HTTP_BYTES,
    P2P_BYTES,
    UPLOADED_BYTES,
    SEGMENTS_LOADED,
    SEGMENT_ERRORS,
    SPOT_CHECKS,
    SPOT_CHECK_BYTES,
    LINKS_OPENED,
    LINKS_FAILED,
    PEERS_BANNED,
    RESERVE_BYTES,
    HASH_LIST_ERRORS,
    TRUST_FALLBACKS
  }

  private final @Nullable Tally whole;
  private final long[] counts = new long[Counter.values().length];
  private final ArrayDeque<NodeStatus.Arrival> arrivals = new ArrayDeque<>();

  private Consumer<String> banObserver = peerId -> {};

  /** A whole node's. */
  public Tally() {
    whole = null;
  }

  /** A part's, such as a stream's, which adds all that it counts to the whole. */
  public Tally(Tally whole) {
    this.whole = whole;
  }

  public long get(Counter counter) {
    return counts[counter.ordinal()];
  }

  public void add(Counter counter, long more) {
    counts[counter.ordinal()] += more;
    if (whole != null) {
      whole.add(counter, more);
    }
  }

  public long httpBytes() {
    return get(Counter.HTTP_BYTES);
  }

  public long p2pBytes() {
    return get(Counter.P2P_BYTES);
  }

  public long uploadedBytes() {
    return get(Counter.UPLOADED_BYTES);
  }

  /** Counts segment bytes from a peer, or else from the origin, and gives the event for them. */
  public LoaderEvent downloaded(Optional<String> peer, int bytes) {
    add(peer.isPresent() ? Counter.P2P_BYTES : Counter.HTTP_BYTES, bytes);
    TransferMethod method = peer.isPresent() ? TransferMethod.P2P : TransferMethod.HTTP;
    return new LoaderEvent.PieceBytesDownloaded(method, bytes, peer);
  }

  /** Counts a peer that is kept out for lying. */
  public void banned(String peerId) {
    add(Counter.PEERS_BANNED, 1);
    banObserver.accept(peerId);
  }

  /** Reports the id of each such peer, so that a simulation can tell whether it had lied. */
  public void observeBans(Consumer<String> observer) {
    banObserver = observer;
  }

  public void arrived(NodeStatus.Arrival arrival) {
    if (whole != null) {
      whole.arrived(arrival);
      return;
    }
    add(Counter.SEGMENTS_LOADED, 1);
    if (arrivals.size() == ARRIVALS_KEPT) {
      arrivals.remove();
    }
    arrivals.add(arrival);
  }

  public List<NodeStatus.Arrival> arrivals() {
    return List.copyOf(arrivals);
  }

  public NodeStatus.Counts counts() {
    return new NodeStatus.Counts(
        get(Counter.SEGMENTS_LOADED),
        get(Counter.SEGMENT_ERRORS),
        get(Counter.SPOT_CHECKS),
        get(Counter.SPOT_CHECK_BYTES),
        get(Counter.LINKS_OPENED),
        get(Counter.LINKS_FAILED),
        get(Counter.PEERS_BANNED),
        get(Counter.RESERVE_BYTES),
        get(Counter.HASH_LIST_ERRORS),
        get(Counter.TRUST_FALLBACKS));
  }
}
