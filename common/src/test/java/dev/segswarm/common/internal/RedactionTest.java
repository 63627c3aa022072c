package dev.segswarm.common.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedactionTest {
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
    assertThat(Redaction.url(url)).isEqualTo(shown);
  }

  @Test
  void everyUrlInAMessageIsRedacted() {
    assertThat(Redaction.text("'wss://me:pw@t/a?k=1' and https://h/sig=9/b.ts?t=2: gone"))
        .isEqualTo("'wss://t/a' and https://h/.../b.ts: gone");
  }

  @Test
  void longUrlIsCut() {
    assertThat(Redaction.url("http://h/" + "a".repeat(1000))).hasSize(303).endsWith("a...");
  }

  @ParameterizedTest
  @CsvSource({
    "https://cdn.test/master.m3u8?token=t#f, https://cdn.test/master.m3u8",
    "https://user:password@cdn.test:8443/a.mpd, https://cdn.test:8443/a.mpd",
    "https://cdn.test/t/short/master.m3u8, https://cdn.test/.../master.m3u8",
    "https://cdn.test/a.m3u8;jsessionid=7, https://cdn.test/a.m3u8",
    "https://cdn.test/v/x9Kq2Lm8Zr4Tb7Nc1Wd5.m3u8, https://cdn.test/...",
    "https://cdn.test, https://cdn.test",
    "offline:3f9a1c07b2de, offline:3f9a1c07b2de"
  })
  void urlKeepsOnlyItsHostAndAHarmlessFileName(String url, String shown) {
    assertThat(Redaction.urlForReport(url)).isEqualTo(shown);
  }

  @ParameterizedTest
  @CsvSource({
    "https://cdn.test/exp=1700000000~acl=*~hmac=ab/master.m3u8, true",
    "https://cdn.test/5f4dcc3b5aa765d61d8327deb882cf99/master.m3u8, true",
    "https://cdn.test/eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.e30.c2ln/a.mpd, true",
    "https://cdn.test/3e0c9c1a-72a4-4b6e-9d53-0f6a1e2b7c11/master.m3u8, true",
    "https://cdn.test/live/channel1/master.m3u8, false",
    "https://cdn.test/BigBuckBunny1080p2024/20240101120000/master.m3u8, false",
    "https://d1a2b3c4d5e6f7g8h9.cdn.test/master.m3u8, false",
    "5f4dcc3b5aa765d61d8327deb882cf99, false"
  })
  void tokensInAPathAreToldFromNames(String swarmId, boolean token) {
    assertThat(Redaction.mayHoldToken(swarmId)).isEqualTo(token);
  }

  @Test
  void messageKeepsItsWordsAndLosesItsSecrets() {
    assertThat(
            Redaction.textForReport(
                "https://cdn.test/t0k/a.m3u8: status 403 for passkey=hunter2 today"))
        .isEqualTo("https://cdn.test/.../a.m3u8: status 403 for ... today");
  }
}
