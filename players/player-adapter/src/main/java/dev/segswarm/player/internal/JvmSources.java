package dev.segswarm.player.internal;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.player.internal.offline.StoredTitle;
import dev.segswarm.player.internal.offline.TitleStorage;
import dev.segswarm.player.internal.peertube.VideoLocator;
import org.jspecify.annotations.Nullable;

/**
 * Sources on a JVM, where a URL may also name a stored title or a PeerTube page. Portable code must
 * not call this.
 */
public final class JvmSources {
  private JvmSources() {}

  /** The stream that a user names, on the web or as {@code offline:ID}. Any thread may ask. */
  public static Source of(Engine engine, String url, @Nullable String swarmId)
      throws LoadException {
    StoredTitle title = StoredTitle.behind(engine, url.strip());
    if (title == null) {
      return Source.onWeb(engine, url, swarmId)
          .locatedBy(VideoLocator.of(engine, url.strip(), swarmId));
    }
    Source.StoredNames names =
        new Source.StoredNames(
            title::rendition, TitleStorage::segmentId, title::lacks, title.indexGoesOn());
    return new Source(url.strip(), title.swarmId(), title.origin(engine), names, title.url());
  }
}
