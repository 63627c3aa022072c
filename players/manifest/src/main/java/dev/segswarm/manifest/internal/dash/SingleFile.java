package dev.segswarm.manifest.internal.dash;

import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.timeline.Schedule;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A Representation that is one file, cut into segments by its index if it has one. */
final class SingleFile implements Addressing {
  private final Media media;
  private final @Nullable FileIndex pending;
  private final Schedule schedule;
  private final List<Span> ranges;
  private final @Nullable Resource init;

  private SingleFile(
      Media media,
      @Nullable FileIndex pending,
      Schedule schedule,
      List<Span> ranges,
      @Nullable Resource init) {
    this.media = media;
    this.pending = pending;
    this.schedule = schedule;
    this.ranges = ranges;
    this.init = init;
  }

  static SingleFile of(Media media, TrackType type, String mimeType) throws ManifestException {
    Resource file = media.bases().resolve("", null);
    Span indexRange = Media.range(media.info().get("indexRange"));
    Resource index = media.header("index", "RepresentationIndex");
    if (index == null && indexRange != null) {
      index = new Resource(file.urls(), indexRange);
    }
    Resource init = media.init();
    if (init == null && indexRange != null && indexRange.offset() > 0) {
      init = new Resource(file.urls(), new Span(0, indexRange.offset()));
    }
    Duration offset = media.timescale().duration(media.bounded("presentationTimeOffset", 0));
    Sidx.Goal goal = new Sidx.Goal(file, offset, media.period().duration());
    FileIndex pending = null;
    if (mimeType.endsWith("webm") || mimeType.endsWith("matroska")) {
      pending = index == null || init == null ? null : new WebmCues(init, index);
    } else if (index != null) {
      pending = Sidx.at(goal, index);
    } else if (type != TrackType.TEXT && mimeType.endsWith("/mp4") && isNamed(media, file)) {
      pending = Sidx.somewhereIn(goal);
    }
    return new SingleFile(media, pending, media.whole(), List.of(), init);
  }

  @Nullable Resource pendingIndex() {
    return pending == null ? null : pending.wanted();
  }

  boolean pendingIndexIsGuess() {
    return pending != null && pending.isGuess();
  }

  SingleFile withIndex(byte[] bytes) throws ManifestException {
    IndexStep step;
    try {
      step = Objects.requireNonNull(pending).read(ByteBuffer.wrap(bytes), media.limits());
    } catch (BufferUnderflowException e) {
      throw Refusals.malformed(
          "the segment index of " + Refusals.quote(media.name()) + " is cut off");
    }
    if (!(step instanceof IndexStep.Cuts cuts)) {
      return new SingleFile(media, (FileIndex) step, schedule, ranges, init);
    }
    if (cuts.ranges().isEmpty()) {
      return new SingleFile(media, null, schedule, ranges, init);
    }
    Duration offset = media.timescale().duration(media.bounded("presentationTimeOffset", 0));
    Schedule timed =
        media.schedule(cuts.timeline(), cuts.scale(), cuts.scale().ticks(offset), false);
    long firstByte = cuts.ranges().get(0).offset();
    Resource head = init != null || firstByte == 0 ? init : file(new Span(0, firstByte));
    return new SingleFile(media, null, timed, cuts.ranges(), head);
  }

  /** Whether the whole file is the one segment. */
  boolean isWhole() {
    return pending == null && ranges.isEmpty();
  }

  @Override
  public Schedule schedule() {
    return schedule;
  }

  @Override
  public SegmentList segments(Instant now) {
    if (pending != null || !isNamed(media, file(null))) {
      return SegmentList.empty();
    }
    int most = media.limits().maxSegments();
    return schedule.segments(
        now, most, most, init, index -> file(ranges.isEmpty() ? null : ranges.get((int) index)));
  }

  @Override
  public @Nullable Resource init() {
    return init;
  }

  @Override
  public boolean usesBaseFile() {
    return true;
  }

  private Resource file(@Nullable Span range) {
    return media.bases().resolve("", range);
  }

  /** Without a BaseURL, the base is the MPD itself. */
  private static boolean isNamed(Media media, Resource file) {
    return !file.url().equals(media.bases().manifestUrl());
  }
}
