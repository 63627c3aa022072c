package dev.segswarm.player.internal.offline;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Origin;
import dev.segswarm.storage.internal.DiskThreads;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a stream needs to play or seed {@code offline:ID}. The node's storage has its segments. */
public final class StoredTitle {
  private final TitleFolder folder;
  private final TitleRecord record;
  private final Map<String, RenditionId> renditions;
  private final DiskThreads readers;

  StoredTitle(
      TitleFolder folder,
      TitleRecord record,
      Map<String, RenditionId> renditions,
      DiskThreads readers) {
    this.folder = folder;
    this.record = record;
    this.renditions = renditions;
    this.readers = readers;
  }

  /** The title that a URL names, or null if it is not an {@code offline:} URL. */
  public static @Nullable StoredTitle behind(Engine engine, String url) throws LoadException {
    if (!url.startsWith(TitleFolder.SCHEME)) {
      return null;
    }
    if (engine.storage() instanceof TitleStorage titles) {
      return titles.open(url);
    }
    throw new LoadException(
        LoadException.Code.REFUSED,
        url,
        "an offline: URL needs settings from OfflineLibrary.withTitles, or --store");
  }

  /** The original stream's URL. */
  public String url() {
    return record.url();
  }

  /** The swarm id with which it was stored, if any. */
  public @Nullable String swarmId() {
    return record.swarmId();
  }

  /**
   * Answers for manifests, keys, initialization segments and indexes. {@code offline:ID} and the
   * original URL both give the manifest that names only the stored tracks. What is not stored is
   * asked of the node's origin.
   */
  public Origin origin(Engine engine) {
    return new TitleOrigin(folder, record, readers, engine.loop(), engine.origin());
  }

  /** Whether a rendition was stored without a segment, since the origin did not have it. */
  public boolean lacks(String renditionId, long number) {
    return record.tracks().stream()
        .anyMatch(
            track ->
                track.description().id().equals(renditionId) && track.absent().contains(number));
  }

  /** See {@link TitleRecord#indexGoesOn}. */
  public boolean indexGoesOn() {
    return record.indexGoesOn();
  }

  /** The identity that a rendition of the stored manifest has in the original stream. */
  public RenditionId rendition(String renditionId) {
    RenditionId stored = renditions.get(renditionId);
    return stored != null
        ? stored
        : RenditionId.unshared(TitleFolder.SCHEME + folder.id() + "/" + renditionId);
  }
}
