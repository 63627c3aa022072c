package dev.segswarm.player.internal;

import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.storage.SegmentBytes;

/**
 * A whole response from the origin. Immutable.
 *
 * @param askedUrl which of the resource's URLs gave it
 */
public record Fetched(String askedUrl, OriginResponse response, SegmentBytes body) {}
