package dev.segswarm.acceptance.support;

import dev.segswarm.fixtures.Patience;
import java.util.List;
import java.util.function.Predicate;

/** A player in a page. The page's globals {@code player} and {@code video} can be scripted. */
public record Viewer(Chromium.Page page) implements AutoCloseable {
  /**
   * What the viewer has seen so far. Bytes, peers and info hashes are a stock loader's.
   *
   * @param infoHashes those announced to trackers, each byte as one character
   * @param errors fatal ones only
   */
  public record Report(
      double playedSeconds,
      double bufferedUntil,
      int stalls,
      long httpBytes,
      long p2pBytes,
      long uploadedBytes,
      int peers,
      List<String> infoHashes,
      List<String> errors) {}

  public Report report() {
    return Server.JSON.convertValue(page.eval("report()"), Report.class);
  }

  /** Waits for a report that meets the condition. A fatal error in the page fails at once. */
  public Report await(String what, Predicate<Report> condition) {
    Report last =
        Patience.await(what)
            .until(this::report, report -> !report.errors.isEmpty() || condition.test(report));
    if (!last.errors.isEmpty()) {
      throw new AssertionError("the player failed before " + what + ": " + last);
    }
    return last;
  }

  @Override
  public void close() {
    page.close();
  }
}
