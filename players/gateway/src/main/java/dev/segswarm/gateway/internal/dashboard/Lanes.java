package dev.segswarm.gateway.internal.dashboard;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.internal.NodeStatus.Arrival;
import dev.segswarm.player.internal.StreamState;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Sorts the latest segments into a lane for each rendition, under the names that the origin knows.
 */
final class Lanes {
  private static final int MOST_SEGMENTS = 60;
  private static final String HIDDEN = "...";

  private Lanes() {}

  static List<PageState.Lane> of(List<Arrival> arrivals, StreamNames names) {
    Map<String, List<Arrival>> byRendition = new LinkedHashMap<>();
    arrivals.forEach(
        each -> byRendition.computeIfAbsent(each.key(), k -> new ArrayList<>()).add(each));
    List<PageState.Lane> lanes = new ArrayList<>();
    byRendition.forEach(
        (key, all) -> {
          StreamState stream = names.streamOf(key);
          boolean numbered = stream != null && stream.format().startsWith("hls");
          lanes.add(
              new PageState.Lane(
                  Summary.fingerprint(key),
                  names.label(key, all.get(0).swarm()),
                  segments(
                      all.subList(Math.max(0, all.size() - MOST_SEGMENTS), all.size()), numbered)));
        });
    lanes.sort(Comparator.comparing(PageState.Lane::name).thenComparing(PageState.Lane::id));
    return lanes;
  }

  /**
   * Only in HLS is a segment's number the origin's own. It is shown where the file's name is
   * hidden, or is that of other segments too.
   */
  private static List<PageState.Segment> segments(List<Arrival> arrivals, boolean numbered) {
    List<Arrival> ordered =
        arrivals.stream().sorted(Comparator.comparing(Arrival::sequence)).toList();
    List<String> files = ordered.stream().map(Lanes::fileOf).toList();
    List<PageState.Segment> segments = new ArrayList<>();
    for (Arrival arrival : ordered) {
      String file = files.get(segments.size());
      boolean telling = !file.equals(HIDDEN) && files.indexOf(file) == files.lastIndexOf(file);
      segments.add(
          new PageState.Segment(
              Long.toString(arrival.sequence()),
              telling || !numbered ? file : file + ", number " + arrival.sequence(),
              arrival.httpBytes(),
              arrival.p2pBytes()));
    }
    return segments;
  }

  private static String fileOf(Arrival arrival) {
    return Urls.fileName(Redaction.urlForReport(arrival.segment().url()))
        + arrival.segment().range().map(range -> ", bytes " + range).orElse("");
  }
}
