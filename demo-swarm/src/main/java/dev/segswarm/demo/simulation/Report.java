package dev.segswarm.demo.simulation;

import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.common.internal.JsonWriter;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Runs of one scenario side by side: as a table, as JSON, and as a page with plots. */
public final class Report {
  private record Row(
      String key, String title, String form, double scale, ToDoubleFunction<Outcome> value) {
    String shown(Outcome outcome) {
      return String.format(Locale.ROOT, form, value.applyAsDouble(outcome) * scale);
    }
  }

  private static final List<Row> ROWS =
      List.of(
          new Row("offload", "Offload", "%.1f%%", 100, Outcome::offload),
          new Row(
              "offloadAllowed",
              "Offload that uplinks allow",
              "%.1f%%",
              100,
              Outcome::offloadAllowed),
          new Row("originCopies", "Origin copies", "%.2f", 1, Outcome::originCopies),
          new Row(
              "meanUnaskedSegments", "Unasked segments, mean", "%.1f", 1, o -> o.unasked().mean()),
          new Row(
              "mostUnaskedSegments",
              "Unasked segments, most",
              "%.1f",
              1,
              o -> o.unasked().percentile(100)),
          new Row("stallRatio", "Stall ratio", "%.5f", 1, Outcome::stallRatio),
          new Row("stalls", "Stalls", "%.0f", 1, Outcome::stalls),
          new Row(
              "meanQualityBitsPerSecond",
              "Quality, mean",
              "%.2f Mbit/s",
              1e-6,
              Outcome::meanQuality),
          new Row("qualitySwitches", "Switches of quality", "%.0f", 1, Outcome::qualitySwitches),
          new Row("startupSeconds", "Start-up, median", "%.2f s", 1, o -> seconds(o.startup())),
          new Row("latencySeconds", "Latency, mean", "%.1f s", 1, o -> seconds(o.latency())),
          new Row(
              "meanUploadBitsPerSecond",
              "Upload per peer, mean",
              "%.2f Mbit/s",
              1e-6,
              Outcome::meanUpload),
          new Row(
              "highUploadBitsPerSecond",
              "Upload, 95th percentile",
              "%.2f Mbit/s",
              1e-6,
              Outcome::highUpload),
          new Row("overhead", "Protocol overhead", "%.1f%%", 100, Outcome::overhead),
          new Row(
              "spotChecksPerSegment",
              "Spot checks per segment",
              "%.3f",
              1,
              Outcome::spotChecksPerSegment),
          new Row(
              "spotCheckShare",
              "Spot checks' share of bytes",
              "%.3f%%",
              100,
              Outcome::spotCheckShare),
          new Row("wrongSegments", "Wrong segments played", "%.0f", 1, Outcome::wrongSegments),
          new Row("wrongShare", "Their share of all segments", "%.2f%%", 100, Outcome::wrongShare),
          new Row(
              "honestPeersBanned", "Bans of honest peers", "%.0f", 1, Outcome::honestPeersBanned),
          new Row(
              "harmfulPeersBanned",
              "Bans of harmful peers",
              "%.0f",
              1,
              Outcome::harmfulPeersBanned),
          new Row(
              "offersPerViewerMinute",
              "Offers per viewer-minute",
              "%.1f",
              1,
              Outcome::offersPerViewerMinute),
          new Row(
              "answersPerViewerMinute",
              "Answers per viewer-minute",
              "%.1f",
              1,
              Outcome::answersPerViewerMinute),
          new Row(
              "announcesPerViewerMinute",
              "Announces per viewer-minute",
              "%.1f",
              1,
              Outcome::announcesPerViewerMinute),
          new Row(
              "signallingBytesPerViewerMinute",
              "Signalling per viewer-minute",
              "%.1f kB",
              1e-3,
              Outcome::signallingBytesPerViewerMinute),
          new Row(
              "uplinkQueueSeconds",
              "Delay in the uplink, mean",
              "%.0f ms",
              1e3,
              Outcome::queueDelay));

  private final String name;
  private final long seed;
  private final List<Outcome> outcomes;

  private Report(String name, long seed, List<Outcome> outcomes) {
    this.name = name;
    this.seed = seed;
    this.outcomes = outcomes;
  }

  /** A report on one or more runs. The first is the one that it is about. */
  public static Report of(Scenario scenario, long seed, List<Outcome> outcomes) {
    if (outcomes.isEmpty()) {
      throw new IllegalArgumentException("a report needs at least one outcome");
    }
    return new Report(scenario.name(), seed, List.copyOf(outcomes));
  }

  /** Plain text, with a column for each run. */
  public String table() {
    StringBuilder text = new StringBuilder(heading()).append("\n\n");
    for (List<String> line : cells()) {
      text.append(String.format(Locale.ROOT, "%-28s", line.get(0)));
      line.stream().skip(1).forEach(cell -> text.append(String.format(Locale.ROOT, "%14s", cell)));
      text.append('\n');
    }
    return text.toString();
  }

  /** One line, with the first run's figures at the top and every run's under its mode. */
  public String json() {
    Outcome first = outcomes.get(0);
    JsonWriter json = JsonWriter.ascii().beginObject();
    json.field("scenario", name).field("seed", seed).field("viewers", first.viewers());
    writeFigures(first, json);
    outcomes.stream()
        .filter(outcome -> outcome.mode() == Mode.HTTP_ONLY)
        .findFirst()
        .ifPresent(
            plain ->
                json.field("httpOnlyStallRatio", rounded(plain.stallRatio()))
                    .field("httpOnlyMeanQualityBitsPerSecond", rounded(plain.meanQuality()))
                    .field("httpOnlyQualitySwitches", plain.qualitySwitches()));
    json.name("modes").beginObject();
    for (Outcome outcome : outcomes) {
      writeFigures(outcome, json.name(outcome.mode().label()).beginObject());
      json.endObject();
    }
    return json.endObject().endObject().toString();
  }

  /** One page that needs nothing from outside. */
  public String html() {
    return ReportPage.render(heading(), cells(), outcomes);
  }

  private String heading() {
    return name + ": " + outcomes.get(0).viewers() + " viewers, seed " + seed;
  }

  private List<List<String>> cells() {
    List<List<String>> lines = new ArrayList<>();
    lines.add(line("", outcome -> outcome.mode().label()));
    ROWS.forEach(row -> lines.add(line(row.title, row::shown)));
    return lines;
  }

  private List<String> line(String title, Function<Outcome, String> cell) {
    return Stream.concat(Stream.of(title), outcomes.stream().map(cell)).toList();
  }

  private static void writeFigures(Outcome outcome, JsonWriter json) {
    ROWS.forEach(row -> json.field(row.key, rounded(row.value.applyAsDouble(outcome))));
  }

  /** Six decimals at most, and no trailing zeros. */
  private static Number rounded(double value) {
    return Double.isFinite(value)
        ? new BigDecimal(String.format(Locale.ROOT, "%.6f", value).replaceFirst("\\.?0+$", ""))
        : value;
  }

  private static double seconds(Duration duration) {
    return (double) duration.toNanos() / SECOND;
  }
}
