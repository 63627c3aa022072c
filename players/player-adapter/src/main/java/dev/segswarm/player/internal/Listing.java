package dev.segswarm.player.internal;

import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.model.ServerControl;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A rendition's segments as one reading of its manifest gives them. Immutable.
 *
 * @param manifest the media playlist in HLS, else the top manifest
 * @param shift nanoseconds that, added to a time in the manifest, give the stream's time
 */
public record Listing(Manifest manifest, Rendition media, long shift) {
  public SegmentList list(boolean parts, Instant now) {
    return parts ? media.parts() : media.segments(now);
  }

  /** How many of a list's entries the origin has now: not a hinted part, nor one listed early. */
  public int available(SegmentList list, boolean parts, Instant now) {
    if (parts) {
      ServerControl control = manifest.serverControl();
      return Math.max(0, list.size() - (control != null && control.hinted() ? 1 : 0));
    }
    int low = 0;
    int high = list.size();
    if (manifest.refresh().availabilityStart() == null) {
      return high;
    }
    while (low < high) {
      int middle = (low + high) >>> 1;
      Instant at = list.get(middle).availableAt();
      if (at == null || !at.isAfter(now)) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** When the next segment becomes available with no new reading of the manifest, if one does. */
  public @Nullable Instant nextAvailable(Instant now) {
    if (manifest.refresh().availabilityStart() == null) {
      return null;
    }
    SegmentList soon = media.segments(now.plusNanos(2 * target()));
    int index = available(soon, false, now);
    return index < soon.size() ? soon.get(index).availableAt() : null;
  }

  /** Where the newest segment or part ends, in the stream's time. */
  public long edge(Instant now) {
    boolean parts = !media.parts().isEmpty();
    SegmentList list = list(parts, now);
    int count = available(list, parts, now);
    return count == 0 ? shift : end(list.get(count - 1));
  }

  /** The index of the entry that plays at a time of the stream or after it; else the size. */
  public int indexAt(SegmentList list, long time) {
    return list.indexAt(Duration.ofNanos(time - shift));
  }

  public long start(MediaSegment segment) {
    return segment.start().toNanos() + shift;
  }

  public long end(MediaSegment segment) {
    return start(segment) + segment.duration().toNanos();
  }

  /** The target duration, in nanoseconds. */
  public long target() {
    return ManifestFeed.targetOf(manifest);
  }

  public boolean live() {
    return manifest.live();
  }

  /** Null without parts. */
  public @Nullable Duration partTarget() {
    ServerControl control = manifest.serverControl();
    return control == null ? null : control.partTarget();
  }

  /** The newest listed part or segment of a media playlist. */
  static @Nullable MediaSegment newestOf(Manifest playlist) {
    Rendition media = playlist.renditions().get(0);
    ServerControl control = playlist.serverControl();
    int parts = media.parts().size() - (control != null && control.hinted() ? 1 : 0);
    return parts > 0 ? media.parts().get(parts - 1) : last(media.segments(Instant.EPOCH));
  }

  static @Nullable MediaSegment last(SegmentList list) {
    return list.isEmpty() ? null : list.get(list.size() - 1);
  }
}
