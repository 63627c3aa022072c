package dev.segswarm.manifest.internal;

import static dev.segswarm.manifest.internal.Samples.URL;
import static dev.segswarm.manifest.internal.Samples.names;
import static dev.segswarm.manifest.internal.Samples.read;
import static dev.segswarm.manifest.internal.Samples.rewritten;
import static dev.segswarm.manifest.internal.Samples.segments;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SavedFilesTest {
  private static final List<String> CLEAN =
      List.of(
          "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\ndía 1.ts\n#EXT-X-ENDLIST\n",
          """
          <?xml version="1.0" encoding="utf-16"?>
          <MPD mediaPresentationDuration="PT2S"><Period><AdaptationSet><Representation>
          <BaseURL>
          día 1.ts
          </BaseURL>
          </Representation></AdaptationSet></Period></MPD>
          """,
          """
          <SmoothStreamingMedia><StreamIndex Url="día {start time}.ts">
          <QualityLevel/><c t="1" d="20000000"/>
          </StreamIndex></SmoothStreamingMedia>
          """);

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE", "ISO-8859-1"})
  void anyEncodingReadsLikeUtf8(String encoding) throws Exception {
    for (String clean : CLEAN) {
      assertReadsLikeClean(clean.getBytes(encoding));
      if (encoding.startsWith("UTF")) {
        assertReadsLikeClean(("\uFEFF" + clean).getBytes(encoding));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"\r\n", "\r", "\r\r\n", "\n\n", " \t\n  ", "\u00A0\n"})
  void lineEndsAndStrayBlanksDoNotMatter(String lineEnd) throws Exception {
    for (String clean : CLEAN) {
      assertReadsLikeClean(("\n" + clean).replace("\n", lineEnd).getBytes(UTF_8));
    }
  }

  @Test
  void oneStrayByteDoesNotTurnUtf8IntoACodePage() throws Exception {
    byte[] bytes = "#EXTM3U\n#EXTINF:2,?\ndía.ts\n".getBytes(UTF_8);
    bytes["#EXTM3U\n#EXTINF:2,".length()] = (byte) 0xE9;

    assertThat(Samples.names(Samples.segments(ManifestReader.read(bytes, Samples.URL))))
        .containsExactly("día.ts");
  }

  @Test
  void textAroundTheManifestIsLeftOut() throws Exception {
    for (String clean : CLEAN) {
      assertReadsLikeClean(("Notice: undefined index\n" + clean + "\u001A").getBytes(UTF_8));
    }
  }

  @Test
  void aDeclaredCodePageIsUsed() throws Exception {
    byte[] bytes =
        CLEAN
            .get(1)
            .replace("utf-16", "windows-1251")
            .replace("día", "день")
            .getBytes("windows-1251");

    assertThat(names(segments(ManifestReader.read(bytes, URL)))).containsExactly("день 1.ts");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "``|an empty file",
        "<!DOCTYPE html><title>403 Forbidden</title><pre>#EXTM3U</pre>|an HTML page titled '403 Forbidden'",
        "<?xml version='1.0'?><Error><Code>AccessDenied</Code></Error>|an XML document with the root element 'Error' and the code 'AccessDenied'",
        "{\"error\": \"expired\"}|JSON that says 'expired'",
        "See https://me:secret@o.test/a?token=secret|text that starts 'See https://o.test/a...'",
        "....ftypisom|an MP4 file",
        "WEBVTT|WebVTT subtitles",
        "#EXTINF:-1,News|an M3U list of channels or files; pick one of the URLs in it"
      })
  void whatCameInsteadIsNamed(String text, String description) {
    assertThatThrownBy(() -> read(text))
        .hasMessageEndingWith("but got " + description)
        .extracting(thrown -> ((ManifestException) thrown).reason())
        .isEqualTo(ManifestException.Reason.NOT_A_MANIFEST);
  }

  private static void assertReadsLikeClean(byte[] bytes) throws Exception {
    Manifest manifest = ManifestReader.read(bytes, URL);

    assertThat(names(segments(manifest))).containsExactly("día 1.ts");
    assertThat(manifest.live()).isFalse();
    assertThat(manifest.warnings()).isEmpty();
    assertThat(rewritten(manifest))
        .matches("(?s)(#EXTM3U|<\\?xml[^>]*\"UTF-8\"|<Smooth).*")
        .doesNotContain(" #EXT");
  }
}
