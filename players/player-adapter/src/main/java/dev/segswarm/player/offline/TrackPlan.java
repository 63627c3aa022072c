package dev.segswarm.player.offline;

import dev.segswarm.core.RenditionId;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Quirk;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.player.internal.Fetcher;
import dev.segswarm.player.internal.offline.TitleRecord;
import dev.segswarm.player.internal.offline.TitleRecord.Description;
import dev.segswarm.storage.internal.Disk;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One chosen track: its segments, and which of them are on disk. Any thread may use it. */
final class TrackPlan {
  /** A duration that is rounded up adds less than this. */
  private static final Duration ROUNDING = Duration.ofSeconds(1);

  final Description description;
  final Rendition listing;
  final @Nullable Resource init;
  final List<MediaSegment> segments;
  final Set<Long> stored = ConcurrentHashMap.newKeySet();

  final Set<Long> absent = ConcurrentHashMap.newKeySet();

  /** Whether players play the film without it, as they do without subtitles. */
  final boolean dispensable;

  final boolean indexed;

  /** The two names that its folder can have, so that new segments can wait beside the old ones. */
  final List<String> folders;

  private final RenditionId swarms;
  private volatile String content;
  private final AtomicLong bytes = new AtomicLong();

  TrackPlan(
      Description description,
      RenditionId swarms,
      Rendition listing,
      boolean dispensable,
      boolean indexed) {
    this.dispensable = dispensable;
    this.indexed = indexed;
    this.description = description;
    this.swarms = swarms;
    this.listing = listing;
    this.init = listing.init();
    this.segments =
        listing.segments(Instant.now()).stream().filter(segment -> !segment.gap()).toList();
    // Hosts, folders and queries often carry a token that is new with each visit.
    StringBuilder sameness = new StringBuilder(description.id());
    sameness.append(' ').append(description.bitrate()).append(' ').append(description.language());
    for (MediaSegment segment : segments) {
      String path = segment.url().split("[?#]", 2)[0];
      sameness.append('\n').append(segment.number()).append(' ').append(segment.duration());
      sameness.append(path, Math.max(0, path.lastIndexOf('/')), path.length());
      sameness.append(' ').append(Fetcher.toRange(segment.range()));
    }
    content = Disk.nameOf(sameness.toString());
    folders = List.of(content, Disk.nameOf(content));
  }

  /** Starts anew, with nothing stored, in one of its {@link #folders}. */
  void use(String folder) {
    content = folder;
    stored.clear();
    bytes.set(0);
  }

  boolean hasPictureOrSound() {
    return description.type() != TrackType.TEXT;
  }

  /** A file that is cut short gives less than its index says. */
  boolean isWhole(MediaSegment segment, int size) {
    Span range = segment.range();
    return !indexed || range == null || size == range.length();
  }

  boolean isSettled(long number) {
    return stored.contains(number) || absent.contains(number);
  }

  /** Whether every sample of the film plays even if the origin does not have this segment. */
  boolean canDoWithout(MediaSegment segment) {
    int last = segments.size() - 1;
    return dispensable
        || (last > 0
            && segment.number() == segments.get(last).number()
            && listing.quirks().contains(Quirk.END_IS_IMPLIED)
            && segment.duration().compareTo(ROUNDING) < 0
            && segment.duration().multipliedBy(2).compareTo(segments.get(last - 1).duration()) < 0);
  }

  /** Whether the file's index ends well before its period does. */
  boolean endsEarly() {
    return indexed
        && !segments.isEmpty()
        && listing.placement() instanceof Placement.InPeriod place
        && place.periodDuration() != null
        && segments
                .get(segments.size() - 1)
                .end()
                .minus(place.periodStart())
                .plus(ROUNDING)
                .compareTo(place.periodDuration())
            < 0;
  }

  void onStored(long number, int size) {
    if (stored.add(number)) {
      bytes.addAndGet(size);
    }
  }

  long storedBytes() {
    return bytes.get();
  }

  long expectedBytes() {
    int count = stored.size();
    return count == 0
        ? segments.isEmpty() ? 0 : description.estimatedBytes()
        : Math.round((double) bytes.get() / count * segments.size());
  }

  TitleRecord.Track record() {
    List<Long> numbers =
        segments.stream().map(MediaSegment::number).filter(n -> !absent.contains(n)).toList();
    return new TitleRecord.Track(
        description, content, swarms, numbers, Set.copyOf(absent), bytes.get());
  }
}
