package dev.segswarm.cli;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Traits;
import dev.segswarm.player.internal.Inspection;
import dev.segswarm.transport.Dialect;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** What {@code inspect} prints for people. */
final class InspectionTable {
  private InspectionTable() {}

  static String of(String name, Inspection inspection, boolean parts) {
    Manifest manifest = inspection.manifest();
    List<String> lines = new ArrayList<>(List.of(name + ": " + summary(inspection)));
    Inspection.Site site = inspection.site();
    if (site != null) {
      addSite(lines, site);
    }
    manifest.warnings().forEach(warning -> lines.add("warning: " + Text.oneLine(warning)));
    if (!manifest.pendingLinks().isEmpty()) {
      lines.add("Remote elements (xlink) are not read: " + manifest.pendingLinks().size());
    }
    boolean periods =
        inspection.tracks().stream().map(InspectionTable::period).distinct().count() > 1;
    List<List<String>> tracks = new ArrayList<>();
    List<List<String>> swarms = new ArrayList<>();
    for (Inspection.Track track : inspection.tracks()) {
      tracks.add(row(track, periods));
      for (Inspection.Swarm swarm : track.swarms()) {
        if (parts || !swarm.parts()) {
          String hash = swarm.dialect() == Dialect.V0_6 ? "" : swarm.infoHash();
          swarms.add(
              List.of(
                  track.rendition().id(),
                  swarm.dialect().toString(),
                  swarm.infoHashHex(),
                  hash,
                  swarm.id()));
        }
      }
    }
    addTable(
        lines,
        "ID,PERIOD,TYPE,KBIT/S,SIZE,FPS,CODECS,LANGUAGE,CHANNELS,NAME,ROLES,SEGMENTS",
        tracks);
    addTable(lines, "ID,DIALECT,INFO HASH (HEX),INFO HASH,STREAM SWARM ID", swarms);
    if (inspection.swarmId() == null) {
      lines.add("");
      lines.add("For its swarm ids, give the stream's URL with --base, or its --swarm-id.");
    }
    return String.join(System.lineSeparator(), lines);
  }

  private static void addSite(List<String> lines, Inspection.Site site) {
    List<String> rows = new ArrayList<>();
    rows.add("Video      " + site.title());
    rows.add("Site       " + site.software() + ", dialect " + site.dialect());
    rows.add("Playlist   " + Urls.withoutUserAndQuery(site.manifestUrl()));
    rows.add("Tracker    " + Objects.toString(site.tracker(), "none"));
    rows.add("Hash list  " + Urls.withoutUserAndQuery(Objects.toString(site.hashList(), "none")));
    if (site.notShared() != null) {
      rows.add("warning: " + site.notShared());
    }
    rows.forEach(row -> lines.add(Text.oneLine(row)));
  }

  private static String summary(Inspection inspection) {
    Manifest manifest = inspection.manifest();
    StringJoiner summary = new StringJoiner(", ");
    summary.add(
        switch (manifest.kind()) {
          case HLS_MASTER -> "HLS master playlist";
          case HLS_MEDIA -> "HLS media playlist";
          case DASH_STATIC, DASH_DYNAMIC -> "DASH";
          case SMOOTH -> "Smooth Streaming";
        });
    Duration length = manifest.duration();
    if (length != null) {
      summary.add(
          String.format(
              Locale.ROOT,
              "on demand, %d:%02d:%02d",
              length.toHours(),
              length.toMinutesPart(),
              length.toSecondsPart()));
    } else if (manifest.live()) {
      boolean low =
          manifest.renditions().stream()
              .anyMatch(r -> !r.parts().isEmpty() || !r.availabilityTimeOffset().isZero());
      summary.add(low ? "live with low latency" : "live");
    }
    summary.add(counted(inspection.tracks().size(), "rendition"));
    Long segments = inspection.segments();
    return (segments == null ? summary : summary.add(counted(segments, "segment"))).toString();
  }

  private static List<String> row(Inspection.Track track, boolean periods) {
    Traits traits = track.rendition().traits();
    return List.of(
        track.rendition().id(),
        periods ? period(track) : "",
        track.rendition().type().name().toLowerCase(Locale.ROOT),
        decimal(traits.bitrate() / 1000.0, traits.bitrate() < 10_000 ? 1 : 0),
        traits.height() == 0 ? "" : traits.width() + "x" + traits.height(),
        decimal(traits.frameRate(), 2),
        traits.codecs(),
        traits.language(),
        traits.channels(),
        traits.name(),
        String.join(",", traits.roles()),
        Objects.toString(track.segments(), ""));
  }

  private static String period(Inspection.Track track) {
    return track.rendition().placement() instanceof Placement.InPeriod place ? place.period() : "";
  }

  /** Leaves out the columns that are empty. */
  private static void addTable(List<String> lines, String headings, List<List<String>> rows) {
    if (rows.isEmpty()) {
      return;
    }
    List<String> header = List.of(headings.split(","));
    int[] widths = new int[header.size()];
    for (List<String> row : rows) {
      for (int i = 0; i < widths.length; i++) {
        int width = Text.oneLine(row.get(i)).length();
        widths[i] = Math.max(widths[i], width == 0 ? 0 : Math.max(width, header.get(i).length()));
      }
    }
    lines.add("");
    Stream.concat(Stream.of(header), rows.stream()).forEach(row -> lines.add(line(row, widths)));
  }

  private static String line(List<String> row, int[] widths) {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < widths.length; i++) {
      if (widths[i] > 0) {
        String cell = row.get(i).isEmpty() ? "-" : Text.oneLine(row.get(i));
        line.append(cell).append(" ".repeat(widths[i] - cell.length() + 2));
      }
    }
    return line.toString().stripTrailing();
  }

  private static String decimal(double value, int places) {
    return value == 0
        ? ""
        : BigDecimal.valueOf(value)
            .setScale(places, RoundingMode.HALF_UP)
            .stripTrailingZeros()
            .toPlainString();
  }

  private static String counted(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }
}
