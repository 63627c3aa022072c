package dev.segswarm.manifest.internal.timeline;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of the presentation.
 *
 * @param key the same in every refresh
 * @param last whether it is certain that no other follows
 * @param timeZero the wall-clock time of the presentation's start, in a dynamic MPD
 * @param timeShift how long a dynamic MPD keeps a segment, if not for ever
 */
public record Period(
    String key,
    Duration start,
    @Nullable Duration duration,
    boolean last,
    @Nullable Instant timeZero,
    @Nullable Duration timeShift) {}
