package dev.segswarm.player.internal.identity;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.manifest.internal.ManifestReader;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What viewers tell each other about a segment's content. */
class ContentTagTest {
  private static final String URL = "https://cdn.test/v.m3u8";

  @ParameterizedTest
  @CsvSource({
    "v.m3u8?t=1, s7.ts?t=1, v.m3u8?t=2, s7.ts?t=2",
    "east/v.m3u8, s7.ts, v.m3u8, https://west.test/other/s7.ts",
    "list-u1.m3u8, sound-u1-7.aac, list-u2.m3u8, sound-u2-7.aac",
    "v.m3u8, s7.ts;jsessionid=a1, v.m3u8, s7.ts;jsessionid=b2",
    "v.m3u8, 7-a1b2c3d4e5f6a7b8c9.ts, v.m3u8, 7-9f8e7d6c5b4a3f2e1d.ts",
    "v.m3u8, get.php?file=s7.ts&t=1, v.m3u8, get.php?file=s7.ts&t=2"
  })
  void tokensAndServersLeaveItTheSame(String list, String uri, String otherList, String otherUri)
      throws ManifestException {
    assertThat(tag("https://cdn.test/" + list, "#EXTINF:2,\n" + uri))
        .isEqualTo(tag("https://cdn.test/" + otherList, "#EXTINF:2,\n" + otherUri));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "#EXTINF:2,\ns8.ts",
        "#EXTINF:2,\nbreak7.ts",
        "#EXTINF:2,\nget.php?file=s8.ts",
        "#EXTINF:1.5,\ns7.ts",
        "#EXTINF:2,\n#EXT-X-BYTERANGE:10@0\ns7.ts",
        "#EXT-X-KEY:METHOD=AES-128,URI=\"k\"\n#EXTINF:2,\ns7.ts",
        "#EXT-X-MAP:URI=\"i.mp4\"\n#EXTINF:2,\ns7.ts",
        "#EXT-X-PROGRAM-DATE-TIME:2026-01-01T00:00:00Z\n#EXTINF:2,\ns7.ts"
      })
  void whatSpeaksOfOtherBytesChangesIt(String entry) throws ManifestException {
    assertThat(tag(URL, entry)).isNotEqualTo(tag(URL, "#EXTINF:2,\ns7.ts"));
  }

  @Test
  void aTokenThatLooksLikeANameCannotBeWorkedOutFromIt() throws ManifestException {
    Set<Long> tags = new HashSet<>();
    for (int token = 0; token < 5000; token++) {
      String word = Integer.toString(token * 7919, 26).replaceAll("\\d", "z");
      tags.add(tag(URL, "#EXTINF:2,\n" + word + token + "-7.ts"));
    }

    assertThat(tags).hasSizeLessThanOrEqualTo(256);
  }

  private static long tag(String url, String entry) throws ManifestException {
    Manifest playlist = ManifestReader.read(("#EXTM3U\n" + entry + "\n").getBytes(UTF_8), url);
    return new ContentTag(playlist, false)
        .of(playlist.renditions().get(0).segments(Instant.EPOCH).get(0));
  }
}
