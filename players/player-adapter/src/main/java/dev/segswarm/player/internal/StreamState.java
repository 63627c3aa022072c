package dev.segswarm.player.internal;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.RenditionId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A stream at one moment, for status pages. Immutable. Its texts hold no URL's query.
 *
 * @param title what the stream's site calls it; empty unless it was found through its page
 * @param format such as {@code hls-master}; empty until the manifest has been read
 * @param notShared why the stream's site does not share it, if so
 */
public record StreamState(
    String url,
    String title,
    String swarmId,
    String format,
    boolean live,
    List<OriginFault> faults,
    @Nullable String notShared,
    List<Entry> renditions) {

  /**
   * A rendition.
   *
   * @param swarm null unless its swarms have been joined
   * @param partsKey the store's name for its parts; null unless their swarms have been joined
   * @param queued whether segments of it are being loaded or kept ready
   */
  public record Entry(
      String id,
      String label,
      @Nullable RenditionId swarm,
      @Nullable String partsKey,
      boolean queued) {}

  public boolean isOnPage() {
    return !title.isEmpty();
  }

  /** Why the last reading of one of the manifests failed; null if none did. */
  public @Nullable LoadException manifestFailure() {
    for (OriginFault fault : faults) {
      if (fault.subject() == OriginFault.Subject.MANIFEST) {
        return fault.failure();
      }
    }
    return null;
  }
}
