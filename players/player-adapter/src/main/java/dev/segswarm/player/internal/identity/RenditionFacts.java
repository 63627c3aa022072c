package dev.segswarm.player.internal.identity;

import dev.segswarm.manifest.internal.model.Codecs;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.manifest.internal.model.Traits;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** What a site's rule for swarm ids is told of a rendition, spelled as a browser spells it. */
final class RenditionFacts {
  private static final String PROTOCOL = "v2";

  private RenditionFacts() {}

  static Map<String, String> of(String swarmId, StockName name, Rendition rendition) {
    Traits traits = rendition.traits();
    boolean variant = rendition.placement() instanceof Placement.Variant;
    String hash = StockProperties.hash(name.properties());
    Map<String, String> facts = new HashMap<>();
    facts.put("swarmId", swarmId);
    facts.put("streamType", name.role());
    facts.put("identityHash", hash);
    facts.put("peerProtocolVersion", PROTOCOL);
    facts.put("defaultStreamSwarmId", String.join("-", PROTOCOL, swarmId, name.role(), hash));
    facts.put("index", name.index() < 0 ? "" : String.valueOf(name.index()));
    facts.put("runtimeId", Objects.requireNonNullElse(rendition.ownPlaylistUrl(), ""));
    facts.put("bitrate", StockProperties.number(traits.bitrate()));
    facts.put(
        "codecs", variant ? Codecs.ofType(traits.codecs(), TrackType.VIDEO) : traits.codecs());
    facts.put("width", StockProperties.number(traits.width()));
    facts.put("height", StockProperties.number(traits.height()));
    facts.put("resolution", StockProperties.number(Math.min(traits.width(), traits.height())));
    facts.put("frameRate", StockProperties.number(traits.frameRate()));
    facts.put("videoRange", traits.videoRange());
    if (!variant) {
      facts.put("language", traits.language());
      facts.put("channels", traits.channels());
      facts.put("name", traits.name());
    }
    facts.values().removeIf(String::isEmpty);
    return facts;
  }
}
