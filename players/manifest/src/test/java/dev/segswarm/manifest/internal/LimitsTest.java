package dev.segswarm.manifest.internal;

import static dev.segswarm.manifest.internal.Samples.URL;
import static dev.segswarm.manifest.internal.Samples.segments;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Reads the costliest manifests in a JVM of their own, whose heap is small. */
class LimitsTest {
  private static final int SIZE = Limits.DEFAULT.maxBytes() - 1000;
  private static final String SET =
      "<MPD mediaPresentationDuration='P9000D'><Period><AdaptationSet>";
  private static final String END = "<Representation id='v'/></AdaptationSet></Period></MPD>";

  private record Case(String outcome, Supplier<String> text) {}

  private static final List<Case> CASES =
      List.of(
          new Case("manifest size is over", () -> "#EXTM3U\n" + "#".repeat(SIZE + 1000)),
          new Case("segment count is over", () -> "#EXTM3U\n" + filled("a\n")),
          new Case(
              "part count is over",
              () -> "#EXTM3U\n" + filled("#EXT-X-PART:DURATION=1,URI=a\n#EXTINF:1\na\n")),
          new Case(
              "rendition count is over", () -> "#EXTM3U\n" + filled("#EXT-X-STREAM-INF:\na\n")),
          new Case(
              "manifest size is over",
              () ->
                  "#EXT-X-DEFINE:NAME=a,VALUE="
                      + "x".repeat(99_999)
                      + "\n"
                      + "{$a}".repeat(99_999)),
          new Case(
              "segment count is over",
              () -> SET + "<SegmentTemplate media='a' duration='1'/>" + END),
          new Case("segment count is over", () -> timeline("<S d='1' r='9000000000000'/>")),
          new Case("segment count is over", () -> timeline("<S d='1' r='-1'/>")),
          new Case("element count is over", () -> timeline(filled("<S d='1'/>"))),
          new Case("XML depth is over", () -> "<MPD>" + filled("<a>")),
          new Case(
              "rendition count is over", () -> SET + "<Representation/>".repeat(900_000) + END),
          new Case(
              "segment count is over",
              () ->
                  "<SmoothStreamingMedia><StreamIndex><c d='1' r='2000000'/></StreamIndex></SmoothStreamingMedia>"),
          new Case("1000000 segments", () -> "#EXTM3U\n" + "#EXTINF:2,\na.ts\n".repeat(1_000_000)),
          new Case("990000 segments", () -> timeline("<S d='1'/>".repeat(990_000))),
          new Case(
              "1000000 segments",
              () ->
                  timeline("<S d='1' r='999999'/>")
                      .replace(END, "<Representation/>".repeat(9_999) + END)));

  @Test
  void eachIsReadOrRefusedByNameInASmallHeap(@TempDir Path folder) throws Exception {
    Path output = folder.resolve("output");
    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx160m",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                LimitsTest.class.getName())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      child.waitFor();
    } finally {
      child.destroyForcibly();
    }

    assertThat(Files.readAllLines(output))
        .filteredOn(line -> !line.startsWith("Picked up"))
        .zipSatisfy(CASES, (line, expected) -> assertThat(line).contains(expected.outcome));
  }

  public static void main(String[] args) {
    for (Case each : CASES) {
      try {
        Manifest manifest = ManifestReader.read(each.text.get().getBytes(UTF_8), URL);
        manifest.rewrite(reference -> "/" + reference.number());
        System.out.println(segments(manifest).size() + " segments");
      } catch (ManifestException refused) {
        boolean limit = refused.reason() == ManifestException.Reason.LIMIT;
        System.out.println(limit ? refused.getMessage() : "refused for another reason");
      }
    }
  }

  private static String filled(String unit) {
    return unit.repeat(SIZE / unit.length());
  }

  private static String timeline(String entries) {
    return SET
        + "<SegmentTemplate media='a'><SegmentTimeline>"
        + entries
        + "</SegmentTimeline></SegmentTemplate>"
        + END;
  }
}
