package dev.segswarm.manifest.internal.hls;

import static dev.segswarm.manifest.internal.Samples.read;
import static dev.segswarm.manifest.internal.Samples.refresh;
import static dev.segswarm.manifest.internal.Samples.rewritten;
import static dev.segswarm.manifest.internal.Samples.segments;
import static dev.segswarm.manifest.internal.Samples.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.manifest.internal.model.Continuity;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Reference;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.UrlMapper;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What origins do to a playlist between two readings, and odd entries in one. */
class RefreshTest {
  private static final String HEAD = "#EXTM3U\n#EXT-X-TARGETDURATION:2\n";

  @ParameterizedTest
  @CsvSource({
    "96, STALE, true",
    "90, STALE, true",
    "80, RESTARTED, false",
    "101, CONTINUES, false"
  })
  void aWindowThatWentBackIsAGuessWithinTheLongestLag(int first, Continuity expected, boolean guess)
      throws Exception {
    Manifest refreshed = refresh(window(first, 6, ""), read(window(100, 6, "")));

    assertThat(refreshed.continuity()).isEqualTo(expected);
    assertThat(refreshed.continuityIsGuess()).isEqualTo(guess);
  }

  @Test
  void aFilmThatGotShorterIsNoOlderCopy() throws Exception {
    String end = "#EXT-X-ENDLIST\n";

    assertThat(refresh(window(0, 5, "") + end, read(window(0, 6, "") + end)).continuity())
        .isEqualTo(Continuity.CONTINUES);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void deltaUpdatesMergeToTheOriginsOwnPlaylist(int slide) throws Exception {
    Manifest merged = read(event(0, 20, 0));
    for (int step = 1; step < 10; step++) {
      int first = step * slide;
      int count = 20 + step - first;
      merged = refresh(event(first, count, count - 6), merged);

      assertThat(text(merged)).isEqualTo(event(first, count, 0));
    }
  }

  @Test
  void aDeltaUpdateIsNotMergedOverUnseenSegmentsOrOldTokens() throws Exception {
    Manifest before = read(event(0, 20, 0));

    assertThat(refresh(event(0, 50, 44), before).isPartial()).isTrue();
    assertThat(refresh(event(0, 21, 15).replace(".ts", ".ts?t=2"), before).isPartial()).isTrue();
    assertThat(refresh(event(0, 21, 15), before).isPartial()).isFalse();
  }

  @Test
  void variantsKeepTheirIdsInAnyOrderAndANewOneGetsNoOldId() throws Exception {
    Manifest first = read(master("t=1", 300, 900, 2000));
    Manifest second = refresh(master("t=2", 2000, 500, 300), first);
    Manifest third = refresh(master("t=3", 500, 700, 300), second);

    assertThat(second.renditions()).extracting(Rendition::id).containsExactly("v2", "v1-r1", "v0");
    assertThat(third.renditions())
        .extracting(Rendition::id)
        .containsExactly("v1-r1", "v1-r2", "v0");
    assertThat(third.keep(Set.of("v1-r2")).renditions())
        .extracting(Rendition::id)
        .containsExactly("v1-r2");
    assertThat(rewritten(second)).containsSubsequence("playlistv2", "playlistv1-r1", "playlistv0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"0@400", "ten@0", ""})
  void aRangeOfNoBytesCostsItsSegmentAlone(String range) throws Exception {
    String entry = "#EXTINF:2,\n#EXT-X-BYTERANGE:%s\nall.ts\n";

    Manifest playlist =
        read(HEAD + entry.formatted("400@0") + entry.formatted(range) + entry.formatted("9"));

    assertThat(segments(playlist))
        .extracting(MediaSegment::gap)
        .containsExactly(false, true, false);
    assertThat(segments(playlist).get(2).range().offset()).isEqualTo(400);
    assertThat(playlist.warnings()).singleElement().asString().contains("line 7", "no byte range");
  }

  @Test
  void aMapWithoutAUriIsPassedOver() throws Exception {
    assertThat(read(window(0, 2, "#EXT-X-MAP:BYTERANGE=1\n")).warnings())
        .singleElement()
        .asString()
        .contains("without a URI");
  }

  @Test
  void aPlaylistThatIsMarkedVodMayGrowUntilItsEnd() throws Exception {
    String marked = window(0, 2, "#EXT-X-PLAYLIST-TYPE:VOD\n");

    assertThat(List.of(read(marked).live(), read(marked).mayGrow())).containsExactly(false, true);
    assertThat(read(marked + "#EXT-X-ENDLIST\n").mayGrow()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "get.php?file=a.ts, .ts",
    "get?f=x/a.m4s&t=1, .m4s",
    "a.ts?next=b.mp4, .ts",
    "a.php?v=1.2, .php",
    "a.ts, .ts"
  })
  void aLocalUrlHasTheMediasExtension(String uri, String extension) throws Exception {
    Manifest playlist = read(HEAD + "#EXTINF:2,\n" + uri + "\n");

    byte[] local = playlist.rewrite(UrlMapper.numbering("s", "?e=1", Reference::url));

    assertThat(new String(local, UTF_8)).endsWith("\ns0" + extension + "?e=1\n");
    assertThat(Urls.extension(segments(playlist).get(0).url())).isEqualTo(extension);
  }

  private static String window(int first, int count, String tags) {
    StringBuilder text = new StringBuilder(HEAD + "#EXT-X-MEDIA-SEQUENCE:" + first + "\n" + tags);
    for (int number = first; number < first + count; number++) {
      text.append("#EXTINF:2,\ns").append(number).append(".ts\n");
    }
    return text.toString();
  }

  /** A playlist whose head has a comment and a tag of the packager's own, both new each time. */
  private static String event(int first, int count, int skipped) {
    int end = first + count;
    StringBuilder text = new StringBuilder(HEAD + "#EXT-X-MEDIA-SEQUENCE:" + first + "\n");
    text.append("## Made at " + end + "\n#EXT-X-HOUSE:" + end + "\n#EXT-X-MAP:URI=\"i.mp4\"\n");
    text.append(skipped == 0 ? "" : "#EXT-X-SKIP:SKIPPED-SEGMENTS=" + skipped + "\n");
    for (int number = first + skipped; number < end; number++) {
      String date = Instant.ofEpochSecond(2L * number).toString().replace("Z", ".000+00:00");
      text.append("#EXT-X-PROGRAM-DATE-TIME:" + date + "\n## " + number + "\n");
      text.append("#EXTINF:2,\ns" + number + ".ts\n");
    }
    return text.toString();
  }

  private static String master(String query, int... bandwidths) {
    StringBuilder text = new StringBuilder("#EXTM3U\n");
    for (int bandwidth : bandwidths) {
      text.append(
          "#EXT-X-STREAM-INF:BANDWIDTH=%d\n%d.m3u8?%s\n".formatted(bandwidth, bandwidth, query));
    }
    return text.toString();
  }
}
