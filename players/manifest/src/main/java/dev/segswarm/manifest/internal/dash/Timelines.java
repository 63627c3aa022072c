package dev.segswarm.manifest.internal.dash;

import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.text.Values;
import dev.segswarm.manifest.internal.text.Warnings;
import dev.segswarm.manifest.internal.timeline.Timeline;
import dev.segswarm.manifest.internal.xml.XmlElement;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads each SegmentTimeline of an MPD once, however many Representations inherit it. */
final class Timelines {
  /**
   * A timeline, and where {@code S@n} makes its numbers jump.
   *
   * @param numbers by the index of the segment that has it
   * @param indexes the same the other way round
   * @param subSegments {@code S@k}, by the index from which it holds
   */
  record Numbered(
      Timeline timeline,
      TreeMap<Long, Long> numbers,
      TreeMap<Long, Long> indexes,
      TreeMap<Long, Long> subSegments) {
    Numbered(Timeline timeline) {
      this(timeline, new TreeMap<>(), new TreeMap<>(), new TreeMap<>());
    }

    long number(long index, long startNumber) {
      Map.Entry<Long, Long> jump = numbers.floorEntry(index);
      return jump == null ? startNumber + index : jump.getValue() + index - jump.getKey();
    }

    /** Negative if no segment has the number. */
    long index(long number, long startNumber) {
      Map.Entry<Long, Long> jump = indexes.floorEntry(number);
      long index = jump == null ? number - startNumber : jump.getValue() + number - jump.getKey();
      return number(index, startNumber) == number ? index : -1;
    }
  }

  private final Map<XmlElement, Numbered> read = new IdentityHashMap<>();
  private final Limits limits;
  private final Warnings warnings;

  Timelines(Limits limits, Warnings warnings) {
    this.limits = limits;
    this.warnings = warnings;
  }

  Numbered of(XmlElement element) throws ManifestException {
    Numbered numbered = read.get(element);
    if (numbered == null) {
      numbered = parse(element.children("S"));
      read.put(element, numbered);
    }
    return numbered;
  }

  private Numbered parse(List<XmlElement> entries) throws ManifestException {
    Timeline.Builder builder = new Timeline.Builder(entries.size());
    TreeMap<Long, Long> numbers = new TreeMap<>();
    TreeMap<Long, Long> indexes = new TreeMap<>();
    TreeMap<Long, Long> subSegments = new TreeMap<>();
    long each = 0;
    boolean open = false;
    for (int i = 0; i < entries.size(); i++) {
      Function<String, @Nullable String> entry = entries.get(i).glance();
      long start = Values.whole(entry.apply("t"), builder.end());
      long duration = Values.whole(entry.apply("d"), 0);
      long repeats = Values.whole(entry.apply("r"), 0);
      long count = Math.min(repeats, Timeline.MAX_TICKS) + 1;
      if (repeats < 0) {
        long until = i + 1 < entries.size() ? Values.whole(entries.get(i + 1).get("t"), 0) : 0;
        count =
            until > start && start >= 0 && duration > 0 ? (until - start - 1) / duration + 1 : 1;
      }
      long index = builder.count();
      Refusals.checkSegments(index + Math.min(count, Timeline.MAX_TICKS), limits);
      if (!builder.add(start, duration, count)) {
        entries
            .get(i)
            .warn(warnings, "is ignored: it has no duration, or its time is out of order");
        continue;
      }
      open = repeats < 0 && i == entries.size() - 1;
      long k = Math.max(0, Math.min(Values.whole(entry.apply("k"), 0), SubSegments.MOST));
      if (k != each) {
        subSegments.put(index, Math.max(1, k));
        each = k;
      }
      long number = Values.whole(entry.apply("n"), -1);
      if (number >= 0 && number <= Timeline.MAX_TICKS) {
        numbers.put(index, number);
        indexes.put(number, index);
      }
    }
    return new Numbered(builder.build(open), numbers, indexes, subSegments);
  }
}
