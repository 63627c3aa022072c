package dev.segswarm.common.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URI;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HttpUrlsTest {
  @ParameterizedTest
  @CsvSource({
    "' http://h/first part.ts ', http://h/first%20part.ts",
    "http://h/50%25.ts, http://h/50%25.ts",
    "http://h/50%.ts?p=1%, http://h/50%25.ts?p=1%25",
    "http://h/a+b;c=d?x={1}&y=%2f, http://h/a+b;c=d?x=%7B1%7D&y=%2f",
    "http://[::1]:80/[1], http://[::1]:80/%5B1%5D",
    "https://bücher.example:8/ü, https://xn--bcher-kva.example:8/%C3%BC",
    "http://me@mail:p w@h/, http://me%40mail:p%20w@h/"
  })
  void typedUrlIsEscaped(String typed, String escaped) {
    assertThat(HttpUrls.parse(typed)).hasToString(escaped);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "v.m3u8?t=hush",
        "ftp://me:hush@h/",
        "http:///path?t=hush",
        "http://a b/?t=hush",
        "http://h:99999/?t=hush",
        "http://me:hush/x@h/"
      })
  void badUrlIsRefusedWithoutItsSecrets(String url) {
    assertThatThrownBy(() -> HttpUrls.parse(url))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageNotContaining("hush")
        .hasNoCause();
  }

  @Property(seed = "1", tries = 500)
  void anyPathGivesAUrlThatEscapingLeavesAlone(@ForAll String path) {
    URI url = HttpUrls.parse("http://h/" + path);

    assertThat(url.getHost()).isEqualTo("h");
    assertThat(HttpUrls.escape(url.toString())).isEqualTo(url.toString());
  }
}
