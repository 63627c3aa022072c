package dev.segswarm.player.internal.peertube;

import dev.segswarm.core.StreamSwarmIdBuilder;
import dev.segswarm.transport.Dialect;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The stream swarm ids that an instance's pages use for a video. Its tracker knows one for each of
 * the video's files, so a rendition that matches no file gets none.
 *
 * @param video the master playlist's URL, or from PeerTube 8.3 the video's UUID
 * @param resolutions of the files, with 0 for audio; empty for a live, which lists no files
 */
record PeerTubeNames(Dialect dialect, String video, Set<Integer> resolutions)
    implements StreamSwarmIdBuilder {

  static PeerTubeNames of(Video video, String playlistUrl, Dialect dialect) {
    return new PeerTubeNames(
        dialect, dialect == Dialect.V2_3 ? video.uuid() : playlistUrl, video.sizes().keySet());
  }

  @Override
  public @Nullable String build(Map<String, String> facts) {
    String type = facts.get("streamType");
    boolean main = "main".equals(type);
    int index = Integer.parseInt(facts.getOrDefault("index", "-1"));
    int lines = Integer.parseInt(facts.getOrDefault("resolution", "0"));
    boolean hasFile =
        resolutions.isEmpty()
            || (main && dialect != Dialect.V2_3
                ? index < resolutions.size()
                : resolutions.contains(lines));
    if (index < 0 || !hasFile || (!main && index > 0)) {
      return null;
    }
    return switch (dialect) {
      case V0_6 -> main ? video + "+V" + index : null;
      case V2_2 -> "v2-" + video + "-" + type + "-" + index;
      case V2_3 -> "pt-v2-" + video + "-" + type + "-default-" + (lines > 0 ? lines : "default");
    };
  }
}
