package dev.segswarm.common.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DatesTest {
  @Test
  void agreesWithTheJdkOverTenThousandYears() {
    Random random = new Random(1);
    long first = Instant.parse("0001-01-02T00:00:00Z").getEpochSecond();
    long last = Instant.parse("9999-12-30T00:00:00Z").getEpochSecond();
    for (int i = 0; i < 5000; i++) {
      Instant whole = Instant.ofEpochSecond(random.nextLong(first, last));
      OffsetDateTime local =
          whole.atOffset(ZoneOffset.ofTotalSeconds(random.nextInt(-72, 73) * 900));
      int nanos = random.nextInt(1_000_000_000);

      assertThat(Dates.iso(local.plusNanos(nanos).toString())).isEqualTo(whole.plusNanos(nanos));
      assertThat(Dates.http(DateTimeFormatter.RFC_1123_DATE_TIME.format(local))).isEqualTo(whole);
    }
  }

  @Test
  void writesDatesForHeaders() {
    assertThat(Dates.toHttp(Instant.parse("2008-06-03T11:05:00.250Z")))
        .isEqualTo("Tue, 03 Jun 2008 11:05:00 GMT");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2023-02-29T00:00:00Z",
        "1900-02-29T00:00:00Z",
        "2024-04-31T00:00:00Z",
        "2024-12-32T00:00:00Z",
        "2024-13-01T00:00:00Z",
        "2024-01-00T00:00:00Z",
        "2024-01-01T24:00:00Z",
        "2024-01-01T00:00:00+19:00",
        "Tue, 3 Foo 2008 11:05:30 GMT",
        ""
      })
  void refusesWhatIsNoDate(String text) {
    assertThat(Dates.iso(text)).isNull();
    assertThat(Dates.http(text)).isNull();
  }
}
