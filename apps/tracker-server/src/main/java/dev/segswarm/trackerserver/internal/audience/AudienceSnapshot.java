package dev.segswarm.trackerserver.internal.audience;

import java.util.List;

/**
 * The figures of all nodes over one span, each node's as the text of a table.
 *
 * @param steps the oldest first
 * @param present tables whose first count is the number of viewers now
 * @param whole false if the other nodes' figures could not be read
 */
public record AudienceSnapshot(
    Lookback span, long nowMillis, List<List<String>> steps, List<String> present, boolean whole) {}
