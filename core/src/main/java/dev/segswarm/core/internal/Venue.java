package dev.segswarm.core.internal;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.transport.Dialect;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where a rendition's peers meet, and what their bytes are checked against. The node's settings say
 * so, unless the stream's site does. Only the loop asks.
 */
public interface Venue {
  Venue OF_SETTINGS = new Venue() {};

  /** Whether a tracker is a PeerTube instance's, which blocks an address for one unknown hash. */
  static boolean isPeerTube(URI tracker) {
    return "/tracker/socket".equals(tracker.getPath());
  }

  default List<URI> trackers(LoaderSettings settings) {
    return settings.trackerAnnounce();
  }

  default Set<Dialect> dialects(LoaderSettings settings) {
    return settings.dialects();
  }

  /** What names the whole stream, of which the rendition is one; null if it stands alone. */
  default @Nullable String swarmId() {
    return null;
  }

  /** The hash list's URL, which may change while the rendition is open. */
  default Optional<String> hashList(LoaderSettings settings) {
    return settings.hashList();
  }

  /** The URL that led to a hash list which the user did not name; see {@link OriginRequest}. */
  default @Nullable String hashListNamedBy() {
    return null;
  }

  /** Whether a PeerTube tracker knew the rendition's hash when the site was last asked. */
  default boolean isListed() {
    return true;
  }

  /** Whether that answer is recent. If not, the site is asked now, and the caller comes again. */
  default boolean confirmListing() {
    return true;
  }
}
