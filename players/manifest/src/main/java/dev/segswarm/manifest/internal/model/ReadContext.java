package dev.segswarm.manifest.internal.model;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What reading a manifest takes besides its bytes.
 *
 * @param url after redirects and with its query, which {@code EXT-X-DEFINE} may draw on
 * @param master the master playlist that named this media playlist, for the variables it imports
 * @param previous the last reading of the same manifest: a delta update is merged onto it, an HLS
 *     timeline goes on from it, and a restart shows against it. The new manifest does not keep it.
 * @param links the bodies of remote DASH elements, by URL
 */
public record ReadContext(
    String url,
    @Nullable Manifest master,
    @Nullable Manifest previous,
    Map<String, byte[]> links,
    Limits limits) {
  public static ReadContext of(String url) {
    return new ReadContext(url, null, null, Map.of(), Limits.DEFAULT);
  }

  public ReadContext withMaster(@Nullable Manifest master) {
    return new ReadContext(url, master, previous, links, limits);
  }

  public ReadContext withPrevious(@Nullable Manifest previous) {
    return new ReadContext(url, master, previous, links, limits);
  }

  /** Adds a remote element. An empty body, for a fetch that failed, leaves the local content. */
  public ReadContext withLink(String linkUrl, byte[] body) {
    Map<String, byte[]> more = new HashMap<>(links);
    more.put(linkUrl, body);
    return new ReadContext(url, master, previous, Map.copyOf(more), limits);
  }

  public ReadContext withLimits(Limits limits) {
    return new ReadContext(url, master, previous, links, limits);
  }
}
