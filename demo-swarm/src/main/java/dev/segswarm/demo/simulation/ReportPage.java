package dev.segswarm.demo.simulation;

import static dev.segswarm.core.internal.Nanos.SECOND;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** A report as HTML, with its plots as inline SVG. */
final class ReportPage {
  private static final String STYLE =
      """
      :root { color-scheme: light dark; font: 15px/1.4 system-ui, sans-serif }
      body { max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
      table { border-collapse: collapse; font-variant-numeric: tabular-nums }
      th, td { padding: .25rem .8rem; text-align: right; border-bottom: 1px solid #8884 }
      td:first-child { text-align: left; padding-left: 0 }
      main { display: grid; grid-template-columns: repeat(auto-fit, minmax(19rem, 1fr)); gap: 0 2rem }
      h2 { font-size: 1rem; margin: 1.6rem 0 .2rem }
      text { fill: currentColor; font-size: 12px }
      line { stroke: #8884 }
      polyline { fill: none; stroke: currentColor; stroke-width: 2 }
      .deadline { color: #1a9b6c } .priority { color: #d9822b } .http-only { color: #7a86b8 }
      """;

  private static final int WIDTH = 460;
  private static final int HEIGHT = 220;
  private static final int LEFT = 56;
  private static final int BOTTOM = 36;
  private static final int EDGE = 14;
  private static final int GRID_LINES = 4;

  private record Point(double x, double y) {}

  private ReportPage() {}

  static String render(String heading, List<List<String>> cells, List<Outcome> outcomes) {
    StringBuilder page =
        new StringBuilder("<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n");
    page.append("<meta name=\"viewport\" content=\"width=device-width\">\n");
    page.append(
        format(
            "<title>%1$s</title>\n<style>\n%2$s</style>\n<h1>%1$s</h1>\n", escape(heading), STYLE));
    page.append("<table>\n<tr>");
    cells.get(0).forEach(mode -> page.append(format("<th class=\"%1$s\">%1$s", mode)));
    for (List<String> line : cells.subList(1, cells.size())) {
      page.append("\n<tr>");
      line.forEach(cell -> page.append("<td>").append(escape(cell)));
    }
    page.append("\n</table>\n<main>\n");
    page.append(
        plot("Offload, %", "seconds", outcomes, overTime(change -> 100 * change.offload())));
    page.append(
        plot("From the origin, Mbit/s", "seconds", outcomes, overTime(ReportPage::originRate)));
    page.append(
        plot(
            "Time stalled, %", "seconds", outcomes, overTime(change -> 100 * change.stallRatio())));
    page.append(plot("Upload per peer, Mbit/s", "% of peers", outcomes, ReportPage::uploads));
    return page.append("</main>\n</html>\n").toString();
  }

  private static double originRate(Totals change) {
    return 8e-6 * change.originBytes * SECOND / change.at;
  }

  private static Function<Outcome, List<Point>> overTime(ToDoubleFunction<Totals> value) {
    return outcome -> {
      List<Totals> samples = outcome.samples();
      List<Point> points = new ArrayList<>();
      for (int i = 1; i < samples.size(); i++) {
        Totals change = samples.get(i).since(samples.get(i - 1));
        change.at = samples.get(i).at - samples.get(i - 1).at;
        double seconds = (double) (samples.get(i).at - samples.get(0).at) / SECOND;
        points.add(new Point(seconds, Math.max(0, value.applyAsDouble(change))));
      }
      return points;
    };
  }

  private static List<Point> uploads(Outcome outcome) {
    List<Double> sorted = outcome.uploads();
    List<Point> points = new ArrayList<>();
    for (int percent = 0; percent <= 100 && !sorted.isEmpty(); percent++) {
      points.add(new Point(percent, sorted.get(percent * (sorted.size() - 1) / 100) / 1e6));
    }
    return points;
  }

  private static String plot(
      String title, String unit, List<Outcome> outcomes, Function<Outcome, List<Point>> series) {
    List<Point> all = outcomes.stream().flatMap(outcome -> series.apply(outcome).stream()).toList();
    double right = Math.max(1, all.stream().mapToDouble(Point::x).max().orElse(0));
    double top = roundUp(all.stream().mapToDouble(Point::y).max().orElse(0));
    double width = WIDTH - LEFT - EDGE;
    double height = HEIGHT - BOTTOM - EDGE;
    StringBuilder svg = new StringBuilder(format("<section><h2>%s</h2>\n", title));
    svg.append(
        format(
            "<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s\">\n", WIDTH, HEIGHT, title));
    for (int i = 0; i <= GRID_LINES; i++) {
      double share = (double) i / GRID_LINES;
      double y = EDGE + height * (1 - share);
      svg.append(
          format("<line x1=\"%d\" x2=\"%d\" y1=\"%3$.1f\" y2=\"%3$.1f\"/>", LEFT, WIDTH - EDGE, y));
      svg.append(label(LEFT - 6, y + 4, "end", brief(top * share)));
      svg.append(label(LEFT + width * share, HEIGHT - BOTTOM + 16, "middle", brief(right * share)));
    }
    svg.append(label(LEFT + width / 2, HEIGHT - 4, "middle", unit));
    for (Outcome outcome : outcomes) {
      svg.append(format("<polyline class=\"%s\" points=\"", outcome.mode().label()));
      for (Point point : series.apply(outcome)) {
        svg.append(
            format(
                "%.1f,%.1f ", LEFT + width * point.x / right, EDGE + height * (1 - point.y / top)));
      }
      svg.append("\"/>\n");
    }
    return svg.append("</svg></section>\n").toString();
  }

  private static String label(double x, double y, String anchor, String text) {
    return format("<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>\n", x, y, anchor, text);
  }

  /** The next round number that the grid lines divide evenly. */
  private static double roundUp(double value) {
    double power = Math.pow(10, Math.floor(Math.log10(Math.max(value, 0.01))));
    return IntStream.of(1, 2, 4, 6, 8)
        .mapToDouble(n -> n * power)
        .filter(n -> n >= value)
        .findFirst()
        .orElse(10 * power);
  }

  private static String brief(double value) {
    return format("%.4f", value).replaceFirst("\\.?0+$", "");
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }

  private static String format(String form, Object... values) {
    return String.format(Locale.ROOT, form, values);
  }
}
