package dev.segswarm.demo.simulation;

import static dev.segswarm.core.internal.Nanos.SECOND;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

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
      .legend { margin: 0; font-size: 13px }
      .legend span { margin-right: .8rem }
      .legend span::before { content: ""; display: inline-block; width: 1.4rem; margin-right: .3rem;
        vertical-align: middle; border-top: 2px solid }
      .legend .priority::before { border-top-style: dashed } polyline.priority { stroke-dasharray: 6 3 }
      .legend .http-only::before { border-top-style: dotted } polyline.http-only { stroke-dasharray: 2 2 }
      .deadline { color: #1a9b6c } .priority { color: #d9822b } .http-only { color: #7a86b8 }
      """;

  private static final int WIDTH = 460;
  private static final int HEIGHT = 220;
  private static final int LEFT = 56;
  private static final int BOTTOM = 36;
  private static final int EDGE = 14;
  private static final int GRID_LINES = 4;

  /** Gives a plot of nothing but zeros a scale. */
  private static final double LEAST_SPAN = 0.01;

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
    page.append(plot("Quality, Mbit/s", "seconds", outcomes, overTime(ReportPage::quality)));
    page.append(plot("Upload per peer, Mbit/s", "% of peers", outcomes, ReportPage::uploads));
    return page.append("</main>\n</html>\n").toString();
  }

  /** Not a number while nobody gets any video. */
  private static double quality(Totals change) {
    return change.videoSegments == 0 ? Double.NaN : change.meanQuality() / 1e6;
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
        double y = value.applyAsDouble(change);
        if (!Double.isNaN(y)) {
          points.add(new Point(seconds, y));
        }
      }
      return points;
    };
  }

  /** A step for each peer, from the idlest to the busiest. */
  private static List<Point> uploads(Outcome outcome) {
    List<Double> sorted = outcome.uploads().values();
    List<Point> points = new ArrayList<>();
    for (int i = 0; i < sorted.size(); i++) {
      points.add(new Point(100.0 * i / sorted.size(), sorted.get(i) / 1e6));
      points.add(new Point(100.0 * (i + 1) / sorted.size(), sorted.get(i) / 1e6));
    }
    return points;
  }

  private static String legend(List<Outcome> outcomes) {
    StringBuilder legend = new StringBuilder("<p class=\"legend\">");
    for (Outcome outcome : outcomes) {
      legend.append(format("<span class=\"%1$s\">%1$s</span> ", outcome.mode().label()));
    }
    return legend.append("</p>\n").toString();
  }

  private static String plot(
      String title, String unit, List<Outcome> outcomes, Function<Outcome, List<Point>> series) {
    List<Point> all = outcomes.stream().flatMap(outcome -> series.apply(outcome).stream()).toList();
    double right = Math.max(1, all.stream().mapToDouble(Point::x).max().orElse(0));
    DoubleSummaryStatistics values = all.stream().mapToDouble(Point::y).summaryStatistics();
    double least = Math.min(0, values.getMin());
    double most = Math.max(0, values.getMax());
    double step = roundUp(Math.max(most - least, LEAST_SPAN) / GRID_LINES);
    double bottom = step * Math.floor(least / step);
    int lines = Math.max(1, (int) Math.ceil((most - bottom) / step));
    double width = WIDTH - LEFT - EDGE;
    double height = HEIGHT - BOTTOM - EDGE;
    StringBuilder svg = new StringBuilder(format("<section><h2>%s</h2>\n", title));
    svg.append(legend(outcomes));
    svg.append(
        format(
            "<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s\">\n", WIDTH, HEIGHT, title));
    for (int i = 0; i <= lines; i++) {
      double y = EDGE + height * (lines - i) / lines;
      svg.append(
          format("<line x1=\"%d\" x2=\"%d\" y1=\"%3$.1f\" y2=\"%3$.1f\"/>", LEFT, WIDTH - EDGE, y));
      svg.append(label(LEFT - 6, y + 4, "end", brief(bottom + step * i)));
    }
    for (int i = 0; i <= GRID_LINES; i++) {
      double share = (double) i / GRID_LINES;
      svg.append(label(LEFT + width * share, HEIGHT - BOTTOM + 16, "middle", brief(right * share)));
    }
    svg.append(label(LEFT + width / 2, HEIGHT - 4, "middle", unit));
    for (Outcome outcome : outcomes) {
      svg.append(format("<polyline class=\"%s\" points=\"", outcome.mode().label()));
      for (Point point : series.apply(outcome)) {
        svg.append(
            format(
                "%.1f,%.1f ",
                LEFT + width * point.x / right,
                EDGE + height * (1 - (point.y - bottom) / step / lines)));
      }
      svg.append("\"/>\n");
    }
    return svg.append("</svg></section>\n").toString();
  }

  private static String label(double x, double y, String anchor, String text) {
    return format("<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>\n", x, y, anchor, text);
  }

  /** The next round number. */
  private static double roundUp(double value) {
    double power = Math.pow(10, Math.floor(Math.log10(value)));
    return DoubleStream.of(1, 2, 2.5, 5)
        .map(n -> n * power)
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
