package dev.segswarm.manifest.internal;

import static dev.segswarm.manifest.internal.Samples.URL;
import static dev.segswarm.manifest.internal.Samples.segments;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.fixtures.Program;
import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.ReadContext;
import dev.segswarm.manifest.internal.model.UrlMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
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

  /** Each is the largest of its shape that a gateway with a heap of 160 MB would take. */
  @Test
  void whatIsAcceptedTakesNoMoreMemoryThanTheLimit() {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String output =
        Program.run(
            List.of(
                java,
                "-Xmx160m",
                "-XX:+UseSerialGC",
                "-XX:MarkSweepDeadRatio=0",
                "-cp",
                System.getProperty("java.class.path"),
                Largest.class.getName()));

    assertThat(output.lines().filter(line -> line.startsWith("share ")))
        .hasSize(Largest.SHAPES.size())
        .allSatisfy(
            line ->
                assertThat(Double.parseDouble(line.split(" ")[1])).as(line).isBetween(0.05, 1.0));
  }

  /**
   * Reads and rewrites as a refresh does, beside a full cache, and prints the limit's share in use.
   */
  static final class Largest {
    private static final Limits LIMITS = Limits.DEFAULT.withMaxMemory((160 << 20) / 6);
    private static final String HLS = "#EXTM3U\n%s";
    private static final String SEGMENT = "#EXTINF:2,\ns@.ts\n";
    private static final String SEGMENTS = SET + "<SegmentList duration='2'>%s</SegmentList>" + END;

    /** A frame, and what repeats in it with its number for an at sign. */
    static final List<List<String>> SHAPES =
        List.of(
            List.of(HLS, SEGMENT),
            List.of("#EXTM3U\n#€\n%s", SEGMENT),
            List.of(HLS, "#EXT-X-KEY:METHOD=AES-128,URI=\"k@\",IV=0x@\n" + SEGMENT),
            List.of(HLS, "#EXT-X-MAP:URI=\"i@\"\n#EXT-X-DISCONTINUITY\n" + SEGMENT),
            List.of(HLS, "#EXT-X-PROGRAM-DATE-TIME:2026\n#EXT-X-BYTERANGE:9\n" + SEGMENT),
            List.of(HLS, "#EXT-X-DATERANGE:X-URI=a,X-ASSET-URI=b,X-ASSET-LIST=c\n"),
            List.of(HLS, "#EXT-X-DEFINE:NAME=v@,VALUE=@\n"),
            List.of(
                HLS,
                "#EXT-X-STREAM-INF:BANDWIDTH=@,CODECS=\"" + "a,".repeat(300) + "\"\nv@.m3u8\n"),
            List.of(SEGMENTS, "<SegmentURL media='@'/>"),
            List.of(timeline("%s"), "<S d='1' n='@0'/><S d='2'/>"),
            List.of(
                SET + "%s" + END,
                "<SupplementalProperty a='' b='' c='' url='@'><x/></SupplementalProperty>"),
            List.of(
                "<MPD>%s</MPD>",
                "<Period id='@' duration='PT4S'><BaseURL>@/</BaseURL><AdaptationSet mimeType='video/mp4'>"
                    + "<SegmentTemplate media='$Number$' duration='2'/><Representation id='v' bandwidth='9'/></AdaptationSet></Period>"),
            List.of(
                "<SmoothStreamingMedia><StreamIndex Url='a'><QualityLevel/>%s</StreamIndex></SmoothStreamingMedia>",
                "<c d='1'/><c d='2'/>"));

    public static void main(String[] args) throws ManifestException {
      List<byte[]> cache = Stream.generate(() -> new byte[1 << 20]).limit(160 / 3).toList();
      for (List<String> shape : SHAPES) {
        int count = (int) (LIMITS.maxMemory() / (8 * shape.get(1).length()));
        while (!fits(shape, count)) {
          count = count * 3 / 4;
        }
        long before = heapInUse();
        List<Object> first = readAndRewrite(shape, count, null);
        double share = (double) (heapInUse() - before) / LIMITS.maxMemory();
        readAndRewrite(shape, count, (Manifest) first.get(0));
        System.out.println(
            "share "
                + share
                + " for "
                + count
                + " of "
                + shape.get(1).lines().findFirst()
                + first.size()
                + cache.size());
      }
    }

    private static boolean fits(List<String> shape, int count) {
      try {
        return (long) count * shape.get(1).length() < LIMITS.maxBytes()
            && ManifestReader.read(text(shape, count), ReadContext.of(URL).withLimits(LIMITS))
                != null;
      } catch (ManifestException refused) {
        if (refused.reason() != ManifestException.Reason.LIMIT) {
          throw new IllegalStateException(refused);
        }
        return false;
      }
    }

    private static List<Object> readAndRewrite(List<String> shape, int count, Manifest previous)
        throws ManifestException {
      ReadContext context = ReadContext.of(URL).withLimits(LIMITS).withPrevious(previous);
      Manifest manifest = ManifestReader.read(text(shape, count), context);
      UrlMapper sealing =
          reference -> "s/main/file/" + "x".repeat((reference.url().length() + 28) * 4 / 3);
      return List.of(
          manifest, manifest.rewrite(UrlMapper.numbering("s/main/hls/media/s", sealing)));
    }

    private static byte[] text(List<String> shape, int count) {
      StringBuilder units = new StringBuilder();
      for (int i = 0; i < count; i++) {
        units.append(shape.get(1).replace("@", Integer.toString(i)));
      }
      return shape.get(0).replace("%s", units).getBytes(UTF_8);
    }

    private static long heapInUse() {
      System.gc();
      return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }
  }

  public static void main(String[] args) {
    for (Case each : CASES) {
      try {
        ReadContext context =
            ReadContext.of(URL).withLimits(Limits.DEFAULT.withMaxMemory(Long.MAX_VALUE));
        Manifest manifest = ManifestReader.read(each.text.get().getBytes(UTF_8), context);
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
