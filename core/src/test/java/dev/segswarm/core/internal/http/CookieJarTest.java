package dev.segswarm.core.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CookieJarTest {
  private static final URI FROM = URI.create("https://www.example.co.uk/show/v.m3u8");

  private Instant now = Instant.parse("2026-01-01T00:00:00Z");
  private final CookieJar jar = new CookieJar(() -> now);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a=b                          | https://www.example.co.uk/show/low/0.ts | true
          a=b                          | http://WWW.example.co.uk:8080/show      | true
          a=b                          | https://www.example.co.uk/showcase      | false
          a=b; Path=/                  | https://www.example.co.uk               | true
          a=b; Path=/                  | https://sub.www.example.co.uk/          | false
          a=b; Domain=.Example.co.uk   | https://cdn.example.co.uk/show/         | true
          a=b; Domain=example.co.uk    | https://badexample.co.uk/show/          | false
          a=b; Domain=co.uk            | https://other.co.uk/show/               | false
          a=b; Domain=uk               | https://other.uk/show/                  | false
          a=b; Domain=example.com      | https://example.com/show/               | false
          a=b; Secure                  | http://www.example.co.uk/show/          | false
          a=b; Secure; HttpOnly        | https://www.example.co.uk/show/         | true
          a=b; Max-Age=0               | https://www.example.co.uk/show/         | false
          a=b; expires=Thu, 01-Jan-70 00:00:01 GMT | https://www.example.co.uk/show/ | false
          a=b; Expires=Fri, 02 Jan 2026 00:00:00 GMT | https://www.example.co.uk/show/ | true
          a=b; Expires=Mon, 31 Feb 2020 00:00:00 GMT | https://www.example.co.uk/show/ | true
          """)
  void cookieIsScoped(String header, URI to, boolean sent) {
    jar.accept(FROM, List.of(header), List.of());

    assertThat(jar.forUrl(to, List.of())).isEqualTo(sent ? List.of("a=b") : List.of());
  }

  @Test
  void cookieIsReplacedAndExpires() {
    jar.accept(
        FROM,
        List.of("t=1", "t=exp=9~hmac=\"x\"; Max-Age=10", "wide=1; Path=/", "junk"),
        List.of());
    assertThat(jar.forUrl(FROM, List.of())).containsExactly("t=exp=9~hmac=\"x\"", "wide=1");

    now = now.plusSeconds(10);
    assertThat(jar.forUrl(FROM, List.of())).containsExactly("wide=1");
  }

  @Test
  void oneHostCannotFillTheJar() {
    URI other = URI.create("https://example.com/");
    jar.accept(other, List.of("kept=1"), List.of());
    for (int i = 0; i < 2000; i++) {
      jar.accept(FROM, List.of("c" + i + "=1"), List.of());
    }

    assertThat(jar.forUrl(FROM, List.of())).hasSize(CookieJar.MAX_PER_DOMAIN).contains("c1999=1");
    assertThat(jar.forUrl(other, List.of())).containsExactly("kept=1");
  }

  @Test
  void renewedCookieReplacesTheGivenOneUntilAnotherIsGiven() {
    List<String> given = List.of("pass=copied", "lang=fi");
    jar.accept(FROM, List.of("pass=renewed"), given);

    assertThat(jar.forUrl(FROM, given)).containsExactly("lang=fi", "pass=renewed");
    assertThat(jar.forUrl(FROM.resolve("/other/"), given)).isEqualTo(given);
    assertThat(jar.forUrl(FROM, List.of("pass=newest"))).containsExactly("pass=newest");
  }

  @Test
  void customerOfACdnCannotSetCookiesForTheOthers() {
    jar.accept(
        URI.create("https://one.cloudfront.net/"),
        List.of("a=b; Domain=cloudfront.net"),
        List.of());

    assertThat(jar.forUrl(URI.create("https://two.cloudfront.net/"), List.of())).isEmpty();
  }
}
