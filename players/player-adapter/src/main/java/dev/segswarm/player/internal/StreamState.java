package dev.segswarm.player.internal;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.RenditionId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A stream at one moment, for status pages. Immutable. Its texts hold no URL's query.
 *
 * @param format such as {@code hls-master}; empty until the manifest has been read
 * @param manifestFailure why the last reading of a manifest failed; null if it did not. Show its
 *     message, never its URL.
 */
public record StreamState(
    String url,
    String swarmId,
    String format,
    boolean live,
    @Nullable LoadException manifestFailure,
    List<Entry> renditions) {

  /**
   * A rendition.
   *
   * @param swarm null unless its swarms have been joined
   * @param queued whether segments of it are being loaded or kept ready
   */
  public record Entry(String id, String label, @Nullable RenditionId swarm, boolean queued) {}
}
