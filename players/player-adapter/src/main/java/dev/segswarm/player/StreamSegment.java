package dev.segswarm.player;

import dev.segswarm.core.RequestKind;
import dev.segswarm.manifest.internal.model.Key;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.player.internal.OpenRendition;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A segment of a track, or a part of one in low-latency HLS. Immutable. */
public final class StreamSegment {
  final OpenRendition rendition;
  final MediaSegment listed;
  private final boolean part;
  private final long shift;

  StreamSegment(OpenRendition rendition, MediaSegment listed, boolean part, long shift) {
    this.rendition = rendition;
    this.listed = listed;
    this.part = part;
    this.shift = shift;
  }

  /** The track that it belongs to. */
  public MediaTrack track() {
    return new MediaTrack(rendition.declared());
  }

  /** Its number among peers. Numbers grow with time, but only in HLS one by one. */
  public long sequence() {
    return listed.number();
  }

  /** Whether it is a part of a segment. */
  public boolean isPart() {
    return part;
  }

  /** On the stream's timeline, which all its tracks share. */
  public Duration start() {
    return listed.start().plusNanos(shift);
  }

  /** How long it plays. */
  public Duration duration() {
    return listed.duration();
  }

  /** Where the next one starts. */
  public Duration end() {
    return listed.end().plusNanos(shift);
  }

  /** Whether the manifest says that the origin does not have it. Skip it. */
  public boolean isGap() {
    return listed.gap();
  }

  /** The HLS discontinuity sequence. Timestamps may jump where it changes. */
  public long discontinuity() {
    return listed.discontinuity();
  }

  /** The time of day of its first sample, if the manifest says. */
  public Optional<Instant> dateTime() {
    return Optional.ofNullable(listed.dateTime());
  }

  /** What the decoder needs first. Read it again when it differs from the last segment's. */
  public Optional<StreamResource> initialization() {
    return Optional.ofNullable(listed.init()).map(r -> new StreamResource(RequestKind.SEGMENT, r));
  }

  /** How an HLS segment is encrypted, once for each key format; empty if it is not. */
  public List<Encryption> encryption() {
    return listed.keys().stream().map(Encryption::new).toList();
  }

  /** The same for its initialization segment, which may be clear although the segment is not. */
  public List<Encryption> initializationEncryption() {
    return listed.initKeys().stream().filter(Key::encryptsWholeFiles).map(Encryption::new).toList();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StreamSegment that
        && rendition == that.rendition
        && part == that.part
        && sequence() == that.sequence();
  }

  @Override
  public int hashCode() {
    return Long.hashCode(sequence());
  }

  @Override
  public String toString() {
    return (part ? "part " : "segment ") + sequence() + " of " + track();
  }
}
