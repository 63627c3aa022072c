package dev.segswarm.manifest.internal.model;

import org.jspecify.annotations.Nullable;

/** Chooses the URLs of a rewritten manifest. */
@FunctionalInterface
public interface UrlMapper {
  /** The URL to write; {@link Reference#url} leaves the player to fetch from the origin. */
  String map(Reference reference);

  /**
   * If {@link #map} makes each SEGMENT's URL of one prefix, its number, its extension and the
   * {@link #segmentSuffix}, that prefix. Long playlists are then rewritten several times as fast.
   */
  default @Nullable String segmentPrefix() {
    return null;
  }

  default String segmentSuffix() {
    return "";
  }

  /** A mapper with such a prefix and no suffix, which leaves all else to another. */
  static UrlMapper numbering(String prefix, UrlMapper others) {
    return numbering(prefix, "", others);
  }

  static UrlMapper numbering(String prefix, String suffix, UrlMapper others) {
    return new UrlMapper() {
      @Override
      public String map(Reference reference) {
        return reference.kind() == Reference.Kind.SEGMENT
            ? prefix + reference.number() + reference.extension() + suffix
            : others.map(reference);
      }

      @Override
      public String segmentSuffix() {
        return suffix;
      }

      @Override
      public String segmentPrefix() {
        return prefix;
      }
    };
  }
}
