package dev.segswarm.manifest.internal.model;

import org.jspecify.annotations.Nullable;

/** Chooses the URLs of a rewritten manifest. */
@FunctionalInterface
public interface UrlMapper {
  /** The URL to write; {@link Reference#url} leaves the player to fetch from the origin. */
  String map(Reference reference);

  /**
   * If {@link #map} makes each SEGMENT's URL of one prefix, its number and its extension, that
   * prefix. Long playlists are then rewritten several times as fast.
   */
  default @Nullable String segmentPrefix() {
    return null;
  }

  /** A mapper with such a prefix, which leaves all else to another. */
  static UrlMapper numbering(String prefix, UrlMapper others) {
    return new UrlMapper() {
      @Override
      public String map(Reference reference) {
        return reference.kind() == Reference.Kind.SEGMENT
            ? prefix + reference.number() + reference.extension()
            : others.map(reference);
      }

      @Override
      public String segmentPrefix() {
        return prefix;
      }
    };
  }
}
