package dev.segswarm.player.offline;

import dev.segswarm.player.MediaTrack;
import dev.segswarm.player.internal.offline.TitleRecord.Description;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A rendition that can be stored, or is. What the manifest does not say is empty or 0. */
public final class TitleTrack {

  final Description description;

  TitleTrack(Description description) {
    this.description = description;
  }

  /** Unique in its stream. */
  public String id() {
    return description.id();
  }

  /** What it carries. */
  public MediaTrack.Kind kind() {
    return MediaTrack.Kind.valueOf(description.type().name());
  }

  /** Its name for people. */
  public String name() {
    return description.name();
  }

  /** Its language as the manifest spells it. */
  public String language() {
    return description.language();
  }

  /** Its codecs as the manifest spells them. */
  public String codecs() {
    return description.codecs();
  }

  /** In pixels. */
  public int width() {
    return description.width();
  }

  /** In lines. */
  public int height() {
    return description.height();
  }

  /** Bits per second. That of an HLS variant includes its audio, which then has none itself. */
  public long bitrate() {
    return description.bitrate();
  }

  /** Its DASH period. Each period has tracks of its own. */
  public String period() {
    return description.period();
  }

  /** Its bitrate times its duration, over 8. */
  public long estimatedBytes() {
    return description.estimatedBytes();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TitleTrack that && description.equals(that.description);
  }

  @Override
  public int hashCode() {
    return id().hashCode();
  }

  /** Such as "video 480p" or "audio de". */
  @Override
  public String toString() {
    String detail = height() > 0 ? height() + "p" : language();
    return (kind().name().toLowerCase(Locale.ROOT) + " " + detail).strip();
  }
}
