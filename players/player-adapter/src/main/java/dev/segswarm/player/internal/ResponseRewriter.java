package dev.segswarm.player.internal;

import dev.segswarm.manifest.internal.model.Manifest;

/** Puts a caller's own URLs into the response to one request. */
public interface ResponseRewriter {
  /** Leaves the origin's URLs. */
  ResponseRewriter NONE = (manifest, renditionId, edition) -> manifest.bytes();

  /** The bytes to send. The id is that of a media playlist's rendition, and otherwise empty. */
  byte[] rewrite(Manifest manifest, String renditionId, Edition edition);

  /**
   * Sees a file of no known kind before it is sent, as it may name other streams.
   *
   * @return true if the caller has answered the player itself; the sink then hears nothing
   */
  default boolean answersInstead(String url, Fetched file) {
    return false;
  }
}
