package dev.segswarm.core;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A site's own rule for the names of its swarms, like P2P Media Loader 4's option of this name. The
 * ids are used in dialect 2.3, and no other swarm is joined. It runs on the event loop, so it must
 * return at once, and always give the same id for the same facts.
 */
@FunctionalInterface
public interface StreamSwarmIdBuilder {
  /**
   * The stream swarm id of a rendition, or null if it is not shared.
   *
   * @param facts {@code swarmId}, {@code streamType}, {@code identityHash}, {@code
   *     defaultStreamSwarmId}, {@code peerProtocolVersion} and {@code index}; and, as far as the
   *     manifest states them, {@code runtimeId}, {@code bitrate}, {@code codecs}, {@code width},
   *     {@code height}, {@code resolution}, {@code frameRate}, {@code videoRange}, {@code
   *     language}, {@code channels} and {@code name}
   */
  @Nullable String build(Map<String, String> facts);

  /**
   * A rule such as {@code site-{swarmId}-{streamType}-{height|audio}}. A fact in braces is replaced
   * by its value. If it has none, the text after the bar stands in, or else nothing.
   *
   * @throws IllegalArgumentException if it is malformed, or names a fact that there is not
   */
  static StreamSwarmIdBuilder template(String template) {
    return new SwarmIdTemplate(template);
  }
}
