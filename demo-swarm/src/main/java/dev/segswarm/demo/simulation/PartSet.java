package dev.segswarm.demo.simulation;

import dev.segswarm.demo.internal.media.Part;
import dev.segswarm.demo.internal.media.StreamContent;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/** A set of segments or parts that stays small for long streams. Any thread may use it. */
final class PartSet {
  private final Map<StreamContent, BitSet> indexes = new HashMap<>();

  synchronized void add(Part part) {
    indexes.computeIfAbsent(part.rendition(), rendition -> new BitSet()).set((int) part.index());
  }

  /** The size of all that it holds. */
  synchronized long bytes() {
    return indexes.entrySet().stream()
        .mapToLong(
            each -> each.getValue().stream().mapToLong(i -> each.getKey().part(i).size()).sum())
        .sum();
  }

  /** How many segments it holds that another set does not. Parts count as fractions. */
  synchronized double segmentsBeyond(PartSet other) {
    double segments = 0;
    for (Map.Entry<StreamContent, BitSet> each : indexes.entrySet()) {
      BitSet beyond = (BitSet) each.getValue().clone();
      beyond.andNot(other.indexes.getOrDefault(each.getKey(), new BitSet()));
      segments += (double) beyond.cardinality() / each.getKey().partsPerSegment();
    }
    return segments;
  }
}
