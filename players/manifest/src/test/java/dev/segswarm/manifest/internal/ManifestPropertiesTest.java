package dev.segswarm.manifest.internal;

import static dev.segswarm.manifest.internal.Samples.names;
import static dev.segswarm.manifest.internal.Samples.read;
import static dev.segswarm.manifest.internal.Samples.refresh;
import static dev.segswarm.manifest.internal.Samples.rewritten;
import static dev.segswarm.manifest.internal.Samples.segments;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.SegmentList;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ManifestPropertiesTest {
  private static final String SEED = "20260101";

  @Property(seed = SEED, tries = 300)
  void numbersAreUniqueOverAllPeriodsAndFindTheirSegments(@ForAll long seed) throws Exception {
    Random random = new Random(seed);
    StringBuilder text = new StringBuilder("<MPD>");
    for (int period = 0; period < 3; period++) {
      text.append(period(1000 + random.nextInt(9000), random.nextInt(3000), entries(random, 0)));
    }
    List<Long> numbers = new ArrayList<>();

    for (Rendition rendition : read(text + "</MPD>").renditions()) {
      SegmentList segments = rendition.segments(Instant.EPOCH);
      for (int i = 0; i < segments.size(); i++) {
        MediaSegment segment = segments.get(i);
        numbers.add(segment.number());
        assertThat(segments.indexOfNumber(segment.number())).isEqualTo(i);
        assertThat(segments.indexAt(segment.start())).isEqualTo(i);
      }
    }

    assertThat(numbers).doesNotHaveDuplicates().allMatch(n -> n >= 0 && n < 1L << 53);
  }

  @Property(seed = SEED, tries = 200)
  void aSegmentKeepsItsNumberAndItsNewUrlAsTheWindowSlides(@ForAll long seed) throws Exception {
    List<String> entries = entries(new Random(seed), 1_800_000_000_000L);
    // With a long segment in both windows, neither counts as a rendition of short ones.
    entries.add("<S d='2000'/>");
    String live = "<MPD type='dynamic'>%s</MPD>";
    Manifest early = read(live.formatted(period(0, 0, entries)));
    Manifest late = read(live.formatted(period(0, 0, entries.subList(3, entries.size()))));

    assertThat(segments(early)).containsAll(segments(late));
    assertThat(names(segments(read(rewritten(early)))))
        .containsAll(names(segments(read(rewritten(late)))));
  }

  @Property(seed = SEED, tries = 200)
  void deltaUpdatesAddUpToTheWholePlaylist(@ForAll long seed) throws Exception {
    Random random = new Random(seed);
    List<String> tags =
        List.of(
            "",
            "",
            "#EXT-X-GAP\n",
            "#EXT-X-MAP:URI=\"i%d\"\n",
            "#EXT-X-KEY:METHOD=AES-128,URI=\"k%d\"\n");
    List<String> blocks =
        IntStream.range(0, 30)
            .mapToObj(
                n ->
                    tags.get(random.nextInt(tags.size())).formatted(n)
                        + "#EXTINF:"
                        + (1 + random.nextInt(4))
                        + ",\n"
                        + n
                        + ".ts\n")
            .toList();
    SegmentList whole = segments(read("#EXTM3U\n" + String.join("", blocks)));
    Manifest merged = read("#EXTM3U\n" + String.join("", blocks.subList(0, 10)));

    for (int first = 1; first < 20; first += 1 + random.nextInt(3)) {
      String head =
          "#EXTM3U\n#EXT-X-MEDIA-SEQUENCE:" + first + "\n#EXT-X-SKIP:SKIPPED-SEGMENTS=5\n";
      merged = refresh(head + String.join("", blocks.subList(first + 5, first + 10)), merged);

      assertThat(segments(merged)).isEqualTo(whole.subList(first, first + 10));
    }
  }

  @Property(seed = SEED, tries = 500)
  void relativeUrlsResolveAsTheJdkResolvesThem(@ForAll long seed) {
    Random random = new Random(seed);
    List<String> names = List.of("a", "b.ts", ".", "..", ".c", "d;e");
    String reference =
        random
                .ints(1 + random.nextInt(4), 0, names.size())
                .mapToObj(names::get)
                .collect(Collectors.joining("/"))
            + List.of("", "/", "?q=../x").get(random.nextInt(3));
    String base = "https://o.test/1/2/3/4/top?from=/x/";

    assertThat(Urls.resolve(base, reference))
        .isEqualTo(URI.create(base).resolve(reference).toString());
  }

  private static List<String> entries(Random random, long start) {
    List<String> entries = new ArrayList<>();
    long time = start;
    for (int i = 0; i < 10; i++) {
      int duration = 1 + random.nextInt(random.nextBoolean() ? 400 : 3000);
      int repeats = random.nextInt(3);
      entries.add("<S t='" + time + "' d='" + duration + "' r='" + repeats + "'/>");
      time += duration * (repeats + 1L) + (random.nextInt(5) == 0 ? random.nextInt(700) : 0);
    }
    return entries;
  }

  private static String period(int millis, int offset, List<String> entries) {
    return "<Period"
        + (millis == 0 ? "" : " duration='" + Duration.ofMillis(millis) + "'")
        + "><AdaptationSet><SegmentTemplate media='$Time$' timescale='1000' presentationTimeOffset='"
        + offset
        + "'><SegmentTimeline>"
        + String.join("", entries)
        + "</SegmentTimeline></SegmentTemplate><Representation/></AdaptationSet></Period>";
  }
}
