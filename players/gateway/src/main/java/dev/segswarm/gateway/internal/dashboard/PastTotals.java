package dev.segswarm.gateway.internal.dashboard;

import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.Tally;
import java.util.ArrayDeque;
import java.util.List;

/** Turns totals that only grow into what happened of late, so that a finding can end. */
public final class PastTotals {
  /** Long enough for an operator to see a fault that comes now and then. */
  private static final long FAULT_MILLIS = 5 * 60_000;

  /** What is said of the traffic should be true of the traffic now. */
  private static final long TRAFFIC_MILLIS = 60_000;

  private record Totals(
      long at, NodeStatus.Counts counts, long origin, long peers, long sent, boolean connected) {

    static Totals of(long at, NodeStatus node) {
      return new Totals(
          at,
          node.counts(),
          node.httpBytes(),
          node.p2pBytes(),
          node.uploadedBytes(),
          !node.peers().isEmpty());
    }
  }

  private final ArrayDeque<Totals> past =
      new ArrayDeque<>(List.of(new Totals(0, new Tally().counts(), 0, 0, 0, false)));

  /** Notes the totals so many milliseconds after the node's start. */
  public void add(long atMillis, NodeStatus node) {
    past.add(Totals.of(atMillis, node));
    while (atMillis - past.element().at > FAULT_MILLIS) {
      past.remove();
    }
  }

  public Evidence.Recent at(long millis, NodeStatus node) {
    Totals now = Totals.of(millis, node);
    Totals start = now;
    Totals quietSince = now;
    boolean quiet = true;
    for (var older = past.descendingIterator(); older.hasNext(); ) {
      Totals then = older.next();
      if (millis - then.at > TRAFFIC_MILLIS) {
        break;
      }
      start = then;
      quiet &= then.connected && then.peers == now.peers && then.sent == now.sent;
      quietSince = quiet ? then : quietSince;
    }
    return new Evidence.Recent(
        past.element().counts,
        now.origin + now.peers - start.origin - start.peers,
        now.counts.reserveBytes() - start.counts.reserveBytes(),
        now.counts.segmentsLoaded() - quietSince.counts.segmentsLoaded());
  }
}
