package dev.segswarm.player.internal;

import dev.segswarm.core.internal.Engine;
import dev.segswarm.player.internal.identity.Location;
import dev.segswarm.player.internal.identity.StreamSite;
import dev.segswarm.player.internal.peertube.VideoLocator;
import org.jspecify.annotations.Nullable;

/** The manifest that a URL stands for, for whoever reads it once and opens no session. */
public final class LocatedUrl {
  private final String manifestUrl;
  final @Nullable Location location;

  private LocatedUrl(String manifestUrl, @Nullable Location location) {
    this.manifestUrl = manifestUrl;
    this.location = location;
  }

  /** For a name that is known to be a manifest's. */
  public static LocatedUrl of(String manifestUrl) {
    return new LocatedUrl(manifestUrl, null);
  }

  /** Asks the site if the URL is a page's. Only for the loop, and not for portable code. */
  public static void find(
      Engine engine, String url, @Nullable String swarmId, Reply<LocatedUrl> reply) {
    StreamSite site =
        new StreamSite(engine, url, swarmId, VideoLocator.of(engine, url, swarmId), () -> {});
    site.locate(
        failure -> {
          if (failure == null) {
            reply.ok(new LocatedUrl(site.manifestUrl(), site.location()));
          } else {
            reply.failed(failure);
          }
        });
  }

  public String manifestUrl() {
    return manifestUrl;
  }
}
