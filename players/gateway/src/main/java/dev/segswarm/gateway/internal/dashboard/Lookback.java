package dev.segswarm.gateway.internal.dashboard;

import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.Tally;
import java.util.ArrayDeque;
import java.util.List;

/** Turns totals that only grow into what happened of late, so that a finding can end. */
final class Lookback {
  /** Long enough for an operator to see a fault that comes now and then. */
  private static final long FAULT_MILLIS = 5 * 60_000;

  /** What is said of the traffic should be true of the traffic now. */
  private static final long TRAFFIC_MILLIS = 60_000;

  private record Totals(long at, NodeStatus.Counts counts, long exchanged, boolean connected) {}

  private final ArrayDeque<Totals> past =
      new ArrayDeque<>(List.of(new Totals(0, new Tally().counts(), 0, false)));

  void add(long atMillis, NodeStatus node) {
    past.add(new Totals(atMillis, node.counts(), exchanged(node), !node.peers().isEmpty()));
    while (atMillis - past.element().at > FAULT_MILLIS) {
      past.remove();
    }
  }

  Evidence.Recent at(long millis, NodeStatus node) {
    NodeStatus.Counts now = node.counts();
    long unshared = 0;
    for (var older = past.descendingIterator(); older.hasNext(); ) {
      Totals then = older.next();
      if (millis - then.at > TRAFFIC_MILLIS
          || !then.connected
          || then.exchanged != exchanged(node)) {
        break;
      }
      unshared = now.segmentsLoaded() - then.counts.segmentsLoaded();
    }
    return new Evidence.Recent(past.element().counts, unshared);
  }

  private static long exchanged(NodeStatus node) {
    return node.p2pBytes() + node.uploadedBytes();
  }
}
