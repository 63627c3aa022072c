package dev.segswarm.player;

import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.player.internal.Labels;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One encoding of a stream's picture, sound or text. What the manifest does not say is empty or 0.
 * Immutable.
 */
public final class MediaTrack {
  /** What a track carries. Later releases may add kinds. */
  public enum Kind {
    /** Video, perhaps with its audio; also a lone HLS media playlist, which does not say. */
    VIDEO,
    /** Audio alone. */
    AUDIO,
    /** Subtitles or captions. */
    TEXT,
    /** Pictures for a seek bar. */
    THUMBNAIL,
    /** Key frames only, for fast forward. */
    TRICK
  }

  final Rendition rendition;

  MediaTrack(Rendition rendition) {
    this.rendition = rendition;
  }

  static TrackType typeOf(Kind kind) {
    return TrackType.valueOf(kind.name());
  }

  /** Unique in its stream. In DASH each period has tracks of its own. */
  public String id() {
    return rendition.id();
  }

  /** What it carries. */
  public Kind kind() {
    return Kind.valueOf(rendition.type().name());
  }

  /** Bits per second; for an HLS variant, with its audio. */
  public long bitrate() {
    return rendition.traits().bitrate();
  }

  /** As the manifest writes them, such as {@code avc1.64001f,mp4a.40.2}. */
  public String codecs() {
    return rendition.traits().codecs();
  }

  /** Such as {@code video/mp4}. HLS does not say. */
  public String mimeType() {
    return rendition.traits().mimeType();
  }

  /** In pixels. */
  public int width() {
    return rendition.traits().width();
  }

  /** In pixels. */
  public int height() {
    return rendition.traits().height();
  }

  /** Frames per second. */
  public double frameRate() {
    return rendition.traits().frameRate();
  }

  /** {@code SDR}, or for HDR {@code PQ} or {@code HLG}. */
  public String videoRange() {
    return rendition.traits().videoRange();
  }

  /** The number of audio channels, such as 6 for 5.1. */
  public int channels() {
    // HLS writes more after a slash, as in "16/JOC".
    return rendition.traits().channelCount();
  }

  /** The captions inside a video track. */
  public List<ClosedCaptions> closedCaptions() {
    return rendition.captions().stream()
        .map(caption -> new ClosedCaptions(caption.channel(), caption.language(), caption.name()))
        .toList();
  }

  /**
   * How a DASH or Smooth Streaming track is protected, once for each DRM system. In HLS, see {@link
   * StreamSegment#encryption}.
   */
  public List<Protection> protection() {
    return rendition.drmSystems().stream().map(Protection::new).toList();
  }

  /** Whether these subtitles are shown unasked, as for a scene in a foreign language. */
  public boolean isForced() {
    return hasRole("forced", "forced-subtitle", "forced_subtitle");
  }

  /** Whether it describes the picture, for viewers who cannot see it. */
  public boolean describesVideo() {
    return hasRole("description", "public.accessibility.describes-video");
  }

  /** Whether this text also describes music and sounds, for viewers who cannot hear them. */
  public boolean describesSound() {
    // DVB marks such subtitles with the purpose that it gives to clearer audio.
    return kind() == Kind.TEXT
        && hasRole(
            "caption",
            "enhanced-audio-intelligibility",
            "public.accessibility.describes-music-and-sound");
  }

  /** The language tag as the manifest writes it. */
  public String language() {
    return rendition.traits().language();
  }

  /** The name to show in a menu. */
  public String name() {
    return rendition.traits().name();
  }

  /** DASH roles such as {@code main} or {@code commentary}, HLS characteristics, {@code forced}. */
  public List<String> roles() {
    return rendition.traits().roles();
  }

  private boolean hasRole(String... names) {
    return Stream.of(names)
        .anyMatch(name -> roles().contains(name) || rendition.accessibility().contains(name));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof MediaTrack that && id().equals(that.id());
  }

  @Override
  public int hashCode() {
    return id().hashCode();
  }

  @Override
  public String toString() {
    return Labels.of(rendition);
  }
}
