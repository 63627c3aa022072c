package dev.segswarm.core.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.internal.ErrorPages.Expected;
import dev.segswarm.storage.SegmentBytes;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ErrorPagesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          <!DOCTYPE html><p>Later                       | an HTML page   | an HTML page
          <!-- edge 7 --> <HTML lang=fi>Myöhemmin       | an HTML page   | an HTML page
          <?xml version="1.0"?><Error><Code>NoSuchKey   | an XML message | an XML message
          <response status="busy"/>                     | an XML message |
          {"error": "not ready"}                        | a JSON message |
          ''                                            | an empty body  |
          <?xml version="1.0"?><tt xmlns="ttml">        |                |
          WEBVTT                                        |                |
          """)
  void pagesAreToldHoweverTheyAreSaved(String text, String forMedia, String forAnything) {
    for (byte[] saved :
        List.of(
            text.getBytes(UTF_8),
            ("\uFEFF\r\n\r\n" + text).getBytes(UTF_8),
            text.getBytes(StandardCharsets.UTF_16))) {
      assertThat(ErrorPages.impostor(SegmentBytes.wrap(saved), Expected.MEDIA)).isEqualTo(forMedia);
      assertThat(ErrorPages.impostor(SegmentBytes.wrap(saved), Expected.ANY))
          .isEqualTo(forAnything);
    }
  }

  @Test
  void ciphertextThatStartsLikeMarkupAndPaddingAreMedia() {
    Random random = new Random(1);
    byte[] bytes = new byte[ErrorPages.SNIFFED_BYTES];
    assertThat(ErrorPages.impostor(SegmentBytes.wrap(bytes), Expected.MEDIA)).isNull();
    for (int i = 0; i < 20_000; i++) {
      random.nextBytes(bytes);
      bytes[0] = (byte) "<{[ ".charAt(i % 4);
      assertThat(ErrorPages.impostor(SegmentBytes.wrap(bytes), Expected.MEDIA)).isNull();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0.html, true, MEDIA",
    "0.VTT, true, ANY",
    "0.m4s, false, ANY",
    "0.ts?t=1, false, MEDIA"
  })
  void nameOrElseTheTrackSaysWhatIsExpected(
      String name, boolean pictureOrSound, Expected expected) {
    assertThat(Expected.at("http://cdn.test/" + name, pictureOrSound)).isEqualTo(expected);
  }
}
