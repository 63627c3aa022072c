package dev.segswarm.manifest.internal.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Something to fetch.
 *
 * @param urls at least one; the rest name the same bytes elsewhere, for failover
 */
public record Resource(List<String> urls, @Nullable Span range) {
  public static Resource of(String url, @Nullable Span range) {
    return new Resource(List.of(url), range);
  }

  /** The first choice. */
  public String url() {
    return urls.get(0);
  }
}
