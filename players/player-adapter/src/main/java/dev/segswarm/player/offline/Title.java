package dev.segswarm.player.offline;

import dev.segswarm.player.internal.offline.TitleFolder;
import dev.segswarm.player.internal.offline.TitleRecord;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** A stream that is stored whole. Immutable. */
public final class Title {
  final TitleRecord record;
  private final String id;

  Title(String id, TitleRecord record) {
    this.id = id;
    this.record = record;
  }

  /** Hex digits that follow from the URL. */
  public String id() {
    return id;
  }

  /** {@code offline:ID}, which a node with {@link OfflineLibrary#withTitles} can open. */
  public String offlineUrl() {
    return TitleFolder.SCHEME + id;
  }

  /** The original URL, which may hold a token. */
  public String url() {
    return record.url();
  }

  /** "hls", "dash" or "smooth". */
  public String format() {
    return record.format();
  }

  /** When the download ended. */
  public Instant storedAt() {
    return record.storedAt();
  }

  /** The playing time. */
  public Duration duration() {
    return record.duration();
  }

  /** The size of its media segments. */
  public long bytes() {
    return record.tracks().stream().mapToLong(TitleRecord.Track::bytes).sum();
  }

  /** Whether its HLS playlists name keys that are not stored, so that playing needs a network. */
  public boolean needsKeys() {
    return record.needsKeys();
  }

  /** The stored tracks. */
  public List<TitleTrack> tracks() {
    return record.tracks().stream().map(track -> new TitleTrack(track.description())).toList();
  }

  /** What the application stored with it. */
  public Map<String, String> metadata() {
    return record.metadata();
  }

  @Override
  public String toString() {
    return offlineUrl();
  }
}
