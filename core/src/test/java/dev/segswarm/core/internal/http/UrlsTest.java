package dev.segswarm.core.internal.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segswarm.core.LoadException;
import java.net.URI;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UrlsTest {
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
  void typedUrlIsEscaped(String typed, String escaped) throws LoadException {
    assertThat(Urls.parse(typed)).hasToString(escaped);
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
    assertThatThrownBy(() -> Urls.parse(url))
        .isInstanceOf(LoadException.class)
        .hasMessageNotContaining("hush")
        .hasNoCause();
  }

  @ParameterizedTest
  @CsvSource({
    "https://me:pw@h:8/a@2x.ts?token=1#f, https://h:8/a@2x.ts",
    "http://[::1]/a?mail=a@b, http://[::1]/a",
    "http://me:p?w@h/a, http://...",
    "http://h/exp=17~hmac=ab/v/9f86d081884c7d659a2f/s1.ts, http://h/.../v/.../s1.ts",
    "http://h/season2/episode10_1080p.m3u8, http://h/season2/episode10_1080p.m3u8",
    "'http://h/a\nb', http://h/a?b"
  })
  void redactedUrlKeepsOnlyHostAndPath(String url, String shown) {
    assertThat(Urls.redact(url)).isEqualTo(shown);
  }

  @Property(seed = "1", tries = 500)
  void anyPathGivesAUrlThatEscapingLeavesAlone(@ForAll String path) throws LoadException {
    URI url = Urls.parse("http://h/" + path);

    assertThat(url.getHost()).isEqualTo("h");
    assertThat(Urls.escape(url.toString())).isEqualTo(url.toString());
  }
}
