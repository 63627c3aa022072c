package dev.segswarm.manifest.internal.model;

/** Chooses the URLs of a rewritten manifest. */
@FunctionalInterface
public interface UrlMapper {
  /** The URL to write; {@link Reference#url} leaves the player to fetch from the origin. */
  String map(Reference reference);
}
