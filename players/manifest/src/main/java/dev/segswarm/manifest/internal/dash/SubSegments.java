package dev.segswarm.manifest.internal.dash;

import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.text.Footprint;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.timeline.Timeline;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The timeline of segment sequences ({@code @k}), cut into the files that {@code $SubNumber$}
 * names. Each of these is fetched and shared as a segment of its own.
 *
 * @param stretch this timeline has so many ticks for each of the MPD's
 * @param runs by the index of their first sequence
 * @param bySubSegment the same by the index of their first sub-segment
 */
record SubSegments(
    Timeline timeline,
    long stretch,
    NavigableMap<Long, Run> runs,
    NavigableMap<Long, Run> bySubSegment) {
  /** As many as low-latency HLS may have parts. */
  static final int MOST = MediaSegment.PARTS_PER_SEGMENT;

  /** Sequences that have the same number of sub-segments each. */
  record Run(long firstSequence, long firstSubSegment, long each) {}

  /**
   * Cuts each sequence into equal pieces, of which the last takes what is left over.
   *
   * @param counts how many sub-segments a sequence has, by the index from which that holds
   */
  static SubSegments of(Timeline sequences, NavigableMap<Long, Long> counts, Limits limits)
      throws ManifestException {
    // An endless run must divide evenly, or its times would drift.
    long stretch = sequences.isOpen() ? counts.lastEntry().getValue() : 1;
    Refusals.checkSegments(2 * sequences.listed(), limits);
    Footprint.checkText(sequences.listed() * 24, limits);
    Timeline.Builder builder = new Timeline.Builder((int) (2 * sequences.listed()));
    NavigableMap<Long, Run> runs = new TreeMap<>();
    NavigableMap<Long, Run> bySubSegment = new TreeMap<>();
    long each = 1;
    for (long index = 0; index < sequences.listed(); index++) {
      if (index == 0 || counts.containsKey(index)) {
        each = counts.getOrDefault(index, 1L);
        runs.put(index, new Run(index, builder.count(), each));
        bySubSegment.put(builder.count(), runs.get(index));
      }
      if (sequences.end(index) > Timeline.MAX_TICKS / stretch) {
        throw Refusals.malformed("a segment sequence has times that are out of range");
      }
      long start = sequences.start(index) * stretch;
      long length = sequences.end(index) * stretch - start;
      long share = length / each;
      if (share == 0) {
        throw Refusals.malformed("a segment sequence has more sub-segments than ticks");
      }
      builder.add(start, share, each - 1);
      builder.add(start + share * (each - 1), length - share * (each - 1), 1);
    }
    Refusals.checkSegments(builder.count(), limits);
    return new SubSegments(builder.build(sequences.isOpen()), stretch, runs, bySubSegment);
  }

  /** The index of the sequence that has a sub-segment. */
  long sequenceOf(long index) {
    Run run = floor(bySubSegment, index);
    return run.firstSequence + (index - run.firstSubSegment) / run.each;
  }

  /** Its {@code $SubNumber$}, which counts from 1. */
  long subNumberOf(long index) {
    Run run = floor(bySubSegment, index);
    return (index - run.firstSubSegment) % run.each + 1;
  }

  /** The index of a sub-segment, or -1 if its sequence has no such. */
  long indexOf(long sequence, long subNumber) {
    Run run = floor(runs, sequence);
    boolean exists =
        sequence >= 0
            && subNumber >= 1
            && subNumber <= run.each
            && sequence < Timeline.MAX_TICKS / run.each;
    return exists
        ? run.firstSubSegment + (sequence - run.firstSequence) * run.each + subNumber - 1
        : -1;
  }

  private static Run floor(NavigableMap<Long, Run> runs, long index) {
    Map.Entry<Long, Run> found = runs.floorEntry(index);
    return found == null ? new Run(0, 0, 1) : found.getValue();
  }
}
