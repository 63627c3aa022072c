package dev.segswarm.player.offline;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.ErrorPages;
import dev.segswarm.manifest.internal.model.Key;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.player.internal.Fetched;
import dev.segswarm.player.internal.offline.TitleFolder;
import dev.segswarm.player.internal.offline.TitleRecord;
import dev.segswarm.storage.SegmentBytes;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether segments on disk belong with what the origin has now. A film that is packaged or
 * encrypted again may keep all its URLs, and old segments would then meet a new key or header.
 */
final class SegmentsOnDisk {
  private static final int SAMPLE_BYTES = 256;

  private final TitleFolder folder;
  private final Waiter waiter;
  private final Addresses origin;
  private final boolean mayAskOrigin;

  SegmentsOnDisk(TitleFolder folder, Waiter waiter, Addresses origin, boolean mayAskOrigin) {
    this.folder = folder;
    this.waiter = waiter;
    this.origin = origin;
    this.mayAskOrigin = mayAskOrigin;
  }

  /**
   * Gives a plan the sound segments of an earlier attempt, or else an empty folder.
   *
   * @param listed the folders of the title as it is, which must outlast a download that fails
   */
  void adopt(TrackPlan plan, Set<String> listed) throws IOException {
    for (String name : plan.folders) {
      plan.use(name);
      findSound(plan);
      if (!plan.stored.isEmpty() && matchOrigin(plan)) {
        return;
      }
    }
    String free =
        plan.folders.stream().filter(name -> !listed.contains(name)).findFirst().orElseThrow();
    folder.discard(free);
    plan.use(free);
  }

  /** Compares a sample of the last stored segment, and of the first under each key and header. */
  boolean matchOrigin(TrackPlan plan) throws IOException {
    if (!mayAskOrigin) {
      return true;
    }
    Map<List<@Nullable Object>, MediaSegment> firsts = new LinkedHashMap<>();
    MediaSegment last = null;
    for (MediaSegment segment : plan.segments) {
      if (plan.stored.contains(segment.number())) {
        firsts.putIfAbsent(
            Arrays.asList(segment.init(), segment.keys().stream().map(Key::url).toList()), segment);
        last = segment;
      }
    }
    for (MediaSegment segment : firsts.values()) {
      if (!matchesOrigin(plan, segment)) {
        return false;
      }
    }
    return last == null || firsts.containsValue(last) || matchesOrigin(plan, last);
  }

  /** Reads every segment, so that a damaged one or a stored error page is fetched again. */
  private void findSound(TrackPlan plan) throws IOException {
    TitleRecord.Track track = plan.record();
    for (MediaSegment segment : plan.segments) {
      waiter.checkStop();
      SegmentBytes data = folder.read(track.key(segment.number()));
      if (data != null
          && plan.isWhole(segment, data.size())
          && ErrorPages.impostor(
                  data, ErrorPages.Expected.at(segment.url(), plan.hasPictureOrSound()))
              == null) {
        plan.onStored(segment.number(), data.size());
      }
    }
  }

  private boolean matchesOrigin(TrackPlan plan, MediaSegment segment) throws IOException {
    SegmentBytes data = folder.read(plan.record().key(segment.number()));
    if (data == null || data.size() == 0) {
      return data != null;
    }
    int from = Math.max(0, data.size() - SAMPLE_BYTES) / 2;
    int to = Math.min(data.size(), from + SAMPLE_BYTES);
    Span range = segment.range();
    Span sample = new Span((range == null ? 0 : range.offset()) + from, to - from);
    try {
      Fetched now =
          origin.get(RequestKind.SEGMENT, new Resource(segment.resource().urls(), sample));
      long size = range == null ? now.response().resourceLength() : -1;
      return now.body().equals(data.slice(from, to)) && (size < 0 || size == data.size());
    } catch (LoadException failure) {
      if (failure.status().orElse(0) == 416) {
        return false;
      }
      // What the origin has lost is worth keeping, unless it may have a new key for it.
      if (Addresses.mayBeExpiry(failure) && segment.keys().isEmpty()) {
        return true;
      }
      throw failure;
    }
  }
}
