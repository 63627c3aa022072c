package dev.segswarm.player.internal.identity;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.StreamSwarmIdBuilder;
import dev.segswarm.transport.Dialect;
import java.net.URI;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a site says of the video on one of its pages.
 *
 * @param title the video's name, as one line that is not empty
 * @param software the site's program and its version
 * @param names equal for as long as the swarms stay the same
 * @param tracker null if the site names none that can be used
 * @param sizes the bytes of its files by their lines, which are 0 for audio; empty if not known
 * @param obstacle why the site's pages do not share the video, if so. Its code is {@code
 *     UNAVAILABLE} if waiting will do, and else {@code REFUSED}.
 */
public record Location(
    String manifestUrl,
    String title,
    String software,
    Dialect dialect,
    StreamSwarmIdBuilder names,
    @Nullable URI tracker,
    @Nullable String hashList,
    Map<Integer, Long> sizes,
    @Nullable LoadException obstacle) {}
