package dev.segswarm.core.internal;

import java.util.ArrayDeque;
import java.util.List;

/** A node's running totals. {@link NodeStatus} says what each one counts. */
public final class Tally {
  private static final int ARRIVALS_KEPT = 120;

  public long httpBytes;
  public long p2pBytes;
  public long uploadedBytes;
  public long segmentsLoaded;
  public long segmentErrors;
  public long spotChecks;
  public long spotCheckBytes;
  public long linksOpened;
  public long linksFailed;
  public long peersBanned;

  private final ArrayDeque<NodeStatus.Arrival> arrivals = new ArrayDeque<>();

  public void arrived(NodeStatus.Arrival arrival) {
    segmentsLoaded++;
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
        segmentsLoaded,
        segmentErrors,
        spotChecks,
        spotCheckBytes,
        linksOpened,
        linksFailed,
        peersBanned);
  }
}
