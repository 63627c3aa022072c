package dev.segswarm.trackerserver.internal.audience;

import dev.segswarm.common.internal.ViewerReport;
import java.time.Duration;

/** How far back the console looks, and in which steps. Prometheus keeps anything finer or older. */
public enum Lookback {
  HOUR(Duration.ofMinutes(1), 60),
  DAY(Duration.ofHours(1), 24),
  MONTH(Duration.ofDays(1), 30);

  final Duration step;
  final int steps;

  Lookback(Duration step, int steps) {
    this.step = step;
    this.steps = steps;
  }

  /** The number of the step in which a time falls, counted from 1970 in UTC. */
  long stepAt(long millis) {
    return millis / step.toMillis();
  }

  Duration length() {
    return step.multipliedBy(steps);
  }

  String sheet(long number) {
    return "audience:" + ViewerReport.word(this) + ":" + number;
  }
}
