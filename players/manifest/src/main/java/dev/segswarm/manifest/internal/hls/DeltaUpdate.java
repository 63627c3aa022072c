package dev.segswarm.manifest.internal.hls;

import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.manifest.internal.text.Values;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Puts back the lines that {@code EXT-X-SKIP} stands for, from the playlist that came before. */
final class DeltaUpdate {
  /** Tags that a delta update repeats, or that do not outlast the live edge. */
  private static final Set<String> NOT_CARRIED =
      Set.of(
          "#EXTM3U",
          "#EXT-X-VERSION",
          "#EXT-X-TARGETDURATION",
          "#EXT-X-MEDIA-SEQUENCE",
          "#EXT-X-DISCONTINUITY-SEQUENCE",
          "#EXT-X-PLAYLIST-TYPE",
          "#EXT-X-I-FRAMES-ONLY",
          "#EXT-X-INDEPENDENT-SEGMENTS",
          "#EXT-X-ALLOW-CACHE",
          "#EXT-X-START",
          "#EXT-X-DEFINE",
          "#EXT-X-SERVER-CONTROL",
          "#EXT-X-PART-INF",
          "#EXT-X-PART",
          "#EXT-X-PRELOAD-HINT",
          "#EXT-X-RENDITION-REPORT",
          "#EXT-X-SKIP",
          "#EXT-X-DATERANGE");

  /** Some origins compute their dates anew for each playlist. */
  private static final long DATE_JITTER_MILLIS = 1000;

  private DeltaUpdate() {}

  /** The whole playlist, or the delta as it is if the one before lacks the skipped segments. */
  static String merge(String delta, MediaPlaylist previous) {
    long sequence = 0;
    Lines lines = new Lines(delta);
    while (lines.advance() && !lines.isUri()) {
      if (lines.startsWith("#EXT-X-MEDIA-SEQUENCE")) {
        sequence = Values.whole(lines.value(), 0);
      } else if (lines.startsWith("#EXT-X-SKIP:")) {
        Attributes skip = lines.attributes();
        int count = Values.count(skip.get("SKIPPED-SEGMENTS"));
        int first = previous.table().indexOfNumber(sequence);
        if (count > 0 && (first < 0 || count > previous.table().size() - first)) {
          break;
        }
        StringBuilder text = new StringBuilder().append(delta, 0, lines.start());
        if (skip.find("RECENTLY-REMOVED-DATERANGES") != null) {
          restoreDateRanges(text, previous.text(), delta, skip.get("RECENTLY-REMOVED-DATERANGES"));
        }
        if (count > 0) {
          restoreSegments(text, previous, first, count, delta.substring(0, lines.start()));
        }
        return text.append(delta, lines.next(), delta.length()).toString();
      }
    }
    return delta;
  }

  /**
   * Whether the newest segment that both playlists list is the same in both. If it is not, the
   * origin has changed names, tokens or times, and may have done so in the skipped segments too.
   */
  static boolean fits(MediaPlaylist merged, MediaPlaylist previous) {
    SegmentTable now = merged.table();
    SegmentTable old = previous.table();
    long newest = Math.min(now.firstNumber + now.size(), old.firstNumber + old.size()) - 1;
    MediaSegment ours = old.byNumber(newest);
    MediaSegment theirs = now.byNumber(newest);
    if (ours == null || theirs == null) {
      return true;
    }
    Instant then = ours.dateTime();
    Instant date = theirs.dateTime();
    return ours.resource().equals(theirs.resource())
        && ours.duration().equals(theirs.duration())
        && (then == null
            || date == null
            || Math.abs(then.toEpochMilli() - date.toEpochMilli()) < DATE_JITTER_MILLIS);
  }

  private static void restoreSegments(
      StringBuilder text, MediaPlaylist previous, int first, int count, String head) {
    Lines lines = new Lines(previous.text());
    List<String> repeated = new ArrayList<>();
    for (Lines headLines = new Lines(head); headLines.advance(); ) {
      repeated.add(roleOf(headLines));
    }
    for (String line : tagsInForce(lines, first)) {
      if (!repeated.contains(line)) {
        text.append(line).append('\n');
      }
    }
    restoreFirst(
        text, lines, previous.table().get(first), first == 0 ? repeated : new ArrayList<>());
    for (int done = 1; done < count && lines.advance(); ) {
      if (lines.isUri() || !NOT_CARRIED.contains(lines.tag())) {
        text.append(lines.line()).append('\n');
      }
      done += lines.isUri() ? 1 : 0;
    }
  }

  /**
   * The first segment's lines may begin with the old head, of which the delta has its own copy. And
   * it can no longer take its date or its offset from the segment before it.
   */
  private static void restoreFirst(
      StringBuilder text, Lines lines, MediaSegment segment, List<String> repeated) {
    int start = text.length();
    boolean dated = false;
    Span range = segment.range();
    while (lines.advance() && !lines.isUri()) {
      String tag = lines.tag();
      dated |= tag.equals("#EXT-X-PROGRAM-DATE-TIME");
      if (range != null && tag.equals("#EXT-X-BYTERANGE")) {
        text.append(tag + ":" + range.length() + "@" + range.offset() + "\n");
      } else if (!NOT_CARRIED.contains(tag) && !repeated.remove(roleOf(lines))) {
        text.append(lines.line()).append('\n');
      }
    }
    text.append(lines.line()).append('\n');
    if (!dated && segment.dateTime() != null) {
      text.insert(start, "#EXT-X-PROGRAM-DATE-TIME:" + segment.dateTime() + "\n");
    }
  }

  /** What makes two lines of a head copies. A comment or a tag may have a new value each time. */
  private static String roleOf(Lines line) {
    if (line.startsWith("#EXT-X-KEY:") || line.startsWith("#EXT-X-MAP:")) {
      return line.line();
    }
    return line.startsWith("#EXT") ? line.tag() : "#";
  }

  /**
   * Passes over segments that have left the window, and gives the keys and map that outlive them.
   */
  private static Collection<String> tagsInForce(Lines lines, int segments) {
    Map<String, String> keys = new LinkedHashMap<>();
    List<String> keysOfMap = List.of();
    List<String> tags = new ArrayList<>();
    for (int passed = 0; passed < segments && lines.advance(); ) {
      if (lines.isUri()) {
        passed++;
      } else if (lines.startsWith("#EXT-X-KEY:")) {
        String format = lines.attributes().get("KEYFORMAT");
        keys.remove(format);
        keys.put(format, lines.line());
      } else if (lines.startsWith("#EXT-X-MAP:")) {
        // The map stays under the keys that came before it, whatever has replaced them.
        keysOfMap = List.copyOf(keys.values());
        tags = new ArrayList<>(keysOfMap);
        tags.add(lines.line());
      }
    }
    if (!keysOfMap.equals(List.copyOf(keys.values()))) {
      tags.addAll(keys.values());
    }
    return tags;
  }

  private static void restoreDateRanges(
      StringBuilder text, String previous, String delta, String removedIds) {
    Set<String> removed = new HashSet<>(Arrays.asList(removedIds.split("\t")));
    Set<String> repeated = new HashSet<>();
    for (Lines lines = new Lines(delta); lines.advance(); ) {
      if (lines.startsWith("#EXT-X-DATERANGE:")) {
        repeated.add(lines.line());
      }
    }
    for (Lines lines = new Lines(previous); lines.advance(); ) {
      if (lines.startsWith("#EXT-X-DATERANGE:")
          && !repeated.contains(lines.line())
          && !removed.contains(lines.attributes().get("ID"))) {
        text.append(lines.line()).append('\n');
      }
    }
  }
}
