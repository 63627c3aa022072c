package dev.segswarm.player.offline;

import dev.segswarm.core.RenditionId;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.player.internal.Fetcher;
import dev.segswarm.player.internal.offline.TitleRecord;
import dev.segswarm.player.internal.offline.TitleRecord.Description;
import dev.segswarm.storage.internal.Disk;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One chosen track: its segments, and which of them are on disk. Any thread may use it. */
final class TrackPlan {
  final Description description;
  final Rendition listing;
  final @Nullable Resource init;
  final List<MediaSegment> segments;
  final Set<Long> stored = ConcurrentHashMap.newKeySet();

  private final RenditionId swarms;
  private final String content;
  private final AtomicLong bytes = new AtomicLong();

  TrackPlan(Description description, RenditionId swarms, Rendition listing) {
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
    this.content = Disk.nameOf(sameness.toString());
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
    List<Long> numbers = segments.stream().map(MediaSegment::number).toList();
    return new TitleRecord.Track(description, content, swarms, numbers, bytes.get());
  }
}
