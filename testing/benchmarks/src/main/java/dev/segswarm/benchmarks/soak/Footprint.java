package dev.segswarm.benchmarks.soak;

import dev.segswarm.benchmarks.rig.Rig;
import dev.segswarm.benchmarks.rig.Usage;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryUsage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import javax.management.JMException;
import javax.management.ObjectName;

/**
 * The size of this process over time. A value "at" a moment is the median of the samples near it.
 */
final class Footprint {
  private static final double TOLERANCE = 0.10;

  private record Sample(
      Duration at, MemoryUsage heap, long codeBytes, Usage process, long cacheRoom) {}

  private enum Measure {
    HEAP("heap (MB)", sample -> (sample.heap.getUsed() + sample.cacheRoom) / 1e6),
    RESIDENT(
        "resident memory (MB)",
        sample -> (sample.process.residentBytes() + sample.cacheRoom) / 1e6),
    THREADS("threads", sample -> sample.process.threads()),
    FILES("file handles", sample -> sample.process.files());

    private final String label;
    private final ToDoubleFunction<Sample> value;

    Measure(String label, ToDoubleFunction<Sample> value) {
      this.label = label;
      this.value = value;
    }
  }

  private final List<Sample> samples = new ArrayList<>();

  /**
   * Memory is counted as if the caches were exactly full, so that only what is beside them moves.
   */
  void sample(Duration at, long cacheRoom) throws IOException {
    System.gc();
    MemoryUsage heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage();
    long code = ManagementFactory.getMemoryMXBean().getNonHeapMemoryUsage().getCommitted();
    samples.add(new Sample(at, heap, code, Usage.of(ProcessHandle.current()), cacheRoom));
  }

  String describe(Duration from, Duration to) {
    return ("heap %3.0f MB (%3.0f of it room in caches), resident %3.0f MB (%3.0f beside the heap,"
            + " %3.0f of that classes and compiled code), %3.0f threads, %3.0f files")
        .formatted(
            median(Measure.HEAP.value, from, to),
            median(each -> each.cacheRoom / 1e6, from, to),
            median(Measure.RESIDENT.value, from, to),
            median(
                each -> (each.process.residentBytes() - each.heap.getCommitted()) / 1e6, from, to),
            median(each -> each.codeBytes / 1e6, from, to),
            median(Measure.THREADS.value, from, to),
            median(Measure.FILES.value, from, to));
  }

  /** Compares each later span with the one around a third of the planned time, which has ten. */
  boolean isSteady(Duration planned, Duration run) {
    Duration span = planned.dividedBy(10);
    Duration first = planned.dividedBy(3).minus(span.dividedBy(2));
    boolean steady = true;
    for (Measure measure : Measure.values()) {
      double base = median(measure.value, first, first.plus(span));
      double last = median(measure.value, run.minus(span), run);
      double furthest = last;
      for (Duration end = run; end.minus(span).compareTo(first) > 0; end = end.minus(span)) {
        double value = median(measure.value, end.minus(span), end);
        furthest = Math.abs(value - base) > Math.abs(furthest - base) ? value : furthest;
      }
      steady &=
          Rig.check(
              Math.abs(furthest / base - 1) <= TOLERANCE,
              "%s: %.0f around minute %d, %.0f at the end, furthest off by %+.1f%%",
              measure.label,
              base,
              planned.toMinutes() / 3,
              last,
              100 * (furthest / base - 1));
    }
    return steady;
  }

  /**
   * Says of what the growth in resident memory consists, between the same two spans as the verdict.
   */
  void printGrowth(Duration planned, Duration run) {
    Duration span = planned.dividedBy(10);
    Duration first = planned.dividedBy(3).minus(span.dividedBy(2));
    ToDoubleFunction<ToDoubleFunction<Sample>> growth =
        bytes ->
            (median(bytes, run.minus(span), run) - median(bytes, first, first.plus(span))) / 1e6;
    System.out.printf(
        "Resident memory changed by %+.0f MB: %+.0f in the heap, %+.0f in classes and compiled code, %+.0f native%n",
        growth.applyAsDouble(each -> each.process.residentBytes() + each.cacheRoom),
        growth.applyAsDouble(each -> each.heap.getCommitted() + each.cacheRoom),
        growth.applyAsDouble(each -> each.codeBytes),
        growth.applyAsDouble(
            each -> each.process.residentBytes() - each.heap.getCommitted() - each.codeBytes));
  }

  /** Tells a leak from memory that the allocator merely keeps. It shrinks the process. */
  static void printFreedNativeMemory() throws IOException {
    try {
      Object outcome =
          ManagementFactory.getPlatformMBeanServer()
              .invoke(
                  new ObjectName("com.sun.management:type=DiagnosticCommand"),
                  "systemTrimNativeHeap",
                  null,
                  null);
      System.out.println("After the verdict: " + outcome.toString().strip());
    } catch (JMException e) {
      System.out.println("This JVM cannot tell how much freed native memory it keeps: " + e);
    }
  }

  private double median(ToDoubleFunction<Sample> value, Duration from, Duration to) {
    List<Double> values =
        samples.stream()
            .filter(sample -> sample.at.compareTo(from) >= 0 && sample.at.compareTo(to) <= 0)
            .map(value::applyAsDouble)
            .toList();
    return values.isEmpty() ? Double.NaN : Rig.median(values);
  }
}
