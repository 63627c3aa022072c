package dev.segswarm.gateway.internal.dashboard;

import dev.segswarm.core.Traffic;
import dev.segswarm.gateway.internal.dashboard.PageState.Sample;
import java.util.ArrayDeque;
import java.util.List;

/** The totals of the last ten minutes, so that a page that opens late still has a past to show. */
final class History {
  static final int SAMPLES = 600;

  private final ArrayDeque<Sample> samples = new ArrayDeque<>(List.of(new Sample(0, 0, 0, 0)));

  /** Adds the sum of some nodes' totals. */
  void add(long atMillis, List<Traffic> nodes) {
    if (samples.size() == SAMPLES) {
      samples.remove();
    }
    samples.add(
        new Sample(
            atMillis,
            nodes.stream().mapToLong(Traffic::httpBytes).sum(),
            nodes.stream().mapToLong(Traffic::p2pBytes).sum(),
            nodes.stream().mapToLong(Traffic::uploadedBytes).sum()));
  }

  List<Sample> after(long atMillis) {
    return samples.stream().filter(sample -> sample.at() > atMillis).toList();
  }
}
