package dev.segswarm.player;

import java.time.Duration;

/**
 * A stretch of a stream's timeline.
 *
 * @param start included
 * @param end not included
 */
public record TimeRange(Duration start, Duration end) {}
