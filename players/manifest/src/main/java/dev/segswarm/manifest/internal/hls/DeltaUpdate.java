package dev.segswarm.manifest.internal.hls;

import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.manifest.internal.text.Values;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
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
          restoreSegments(text, previous, first, count);
        }
        return text.append(delta, lines.next(), delta.length()).toString();
      }
    }
    return delta;
  }

  private static void restoreSegments(
      StringBuilder text, MediaPlaylist previous, int first, int count) {
    Lines lines = new Lines(previous.text());
    tagsInForce(lines, first).forEach(line -> text.append(line).append('\n'));
    // The first segment can no longer take its date or its offset from the one before it.
    MediaSegment head = previous.table().get(first);
    if (head.dateTime() != null) {
      text.append("#EXT-X-PROGRAM-DATE-TIME:").append(head.dateTime()).append('\n');
    }
    Span range = head.range();
    for (int done = 0; done < count && lines.advance(); ) {
      String tag = lines.isUri() ? "" : lines.tag();
      if (done == 0 && range != null && tag.equals("#EXT-X-BYTERANGE")) {
        text.append(tag + ":" + range.length() + "@" + range.offset() + "\n");
      } else if (!NOT_CARRIED.contains(tag)
          && !(done == 0 && tag.equals("#EXT-X-PROGRAM-DATE-TIME"))) {
        text.append(lines.line()).append('\n');
      }
      done += lines.isUri() ? 1 : 0;
    }
  }

  /**
   * Passes over segments that have left the window, and gives the keys and map that outlive them.
   */
  private static Collection<String> tagsInForce(Lines lines, int segments) {
    Map<String, String> inForce = new LinkedHashMap<>();
    for (int passed = 0; passed < segments && lines.advance(); ) {
      if (lines.isUri()) {
        passed++;
      } else if (lines.startsWith("#EXT-X-KEY:") || lines.startsWith("#EXT-X-MAP:")) {
        String role = lines.tag() + lines.attributes().get("KEYFORMAT");
        inForce.remove(role);
        inForce.put(role, lines.line());
      }
    }
    return inForce.values();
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
