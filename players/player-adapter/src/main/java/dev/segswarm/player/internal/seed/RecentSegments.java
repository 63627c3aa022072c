package dev.segswarm.player.internal.seed;

import dev.segswarm.core.Segment;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.player.internal.Listing;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The segments that the last pass looked at. A list makes each anew when asked, URL and all, and
 * one pass asks for nearly the same as the one before.
 */
final class RecentSegments {
  private final Function<MediaSegment, Segment> describe;
  private Map<Integer, MediaSegment> byIndex = new HashMap<>();
  private Map<Integer, MediaSegment> earlier = Map.of();
  private Map<Long, Segment> described = new HashMap<>();
  private Map<Long, Segment> describedEarlier = Map.of();
  private @Nullable Listing listing;
  private SegmentList list = SegmentList.empty();

  RecentSegments(Function<MediaSegment, Segment> describe) {
    this.describe = describe;
  }

  void beginPass(Listing current, SegmentList segments) {
    // A live list moves on with the clock, even without a new listing.
    boolean same = current == listing && !current.live();
    earlier = same ? byIndex : Map.of();
    describedEarlier = same ? described : Map.of();
    byIndex = new HashMap<>();
    described = new HashMap<>();
    listing = current;
    list = segments;
  }

  void clear() {
    listing = null;
  }

  MediaSegment get(int index) {
    return byIndex.computeIfAbsent(
        index, at -> Objects.requireNonNullElseGet(earlier.get(at), () -> list.get(at)));
  }

  Segment described(MediaSegment segment) {
    return described.computeIfAbsent(
        segment.number(),
        number ->
            Objects.requireNonNullElseGet(
                describedEarlier.get(number), () -> describe.apply(segment)));
  }
}
