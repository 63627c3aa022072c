package dev.segswarm.demo.simulation;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** One figure of each viewer. All that is asked of an empty distribution is 0. */
final class Distribution {
  private final List<Double> sorted = new ArrayList<>();

  void add(double value) {
    int at = Collections.binarySearch(sorted, value);
    sorted.add(at < 0 ? -at - 1 : at, value);
  }

  /** From the least to the greatest. */
  List<Double> values() {
    return sorted;
  }

  double mean() {
    return sorted.stream().mapToDouble(Double::doubleValue).average().orElse(0);
  }

  /** The least value that this share of all values does not exceed: the nearest rank. */
  double percentile(int percent) {
    int rank = (percent * sorted.size() + 99) / 100;
    return sorted.isEmpty() ? 0 : sorted.get(Math.max(1, rank) - 1);
  }
}
