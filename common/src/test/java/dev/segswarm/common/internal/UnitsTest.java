package dev.segswarm.common.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UnitsTest {
  @ParameterizedTest
  @CsvSource({
    "0,0",
    "512,512",
    "256MB,256000000",
    "256 mb,256000000",
    "1.5G,1500000000",
    "2GiB,2147483648",
    ".5KiB,512"
  })
  void sizes(String text, long bytes) {
    assertThat(Units.bytes(text)).isEqualTo(bytes);
  }

  @ParameterizedTest
  @CsvSource({
    "800kbit,800000",
    "20Mbps,20000000",
    "1.5 Mbit/s,1500000",
    "2MB/s,16000000",
    "1KiB/s,8192",
    "64k,64000",
    "4 MBIT,4000000",
    "0/s,0",
    "0.5bit,0.5"
  })
  void rates(String text, double bitsPerSecond) {
    assertThat(Units.bitsPerSecond(text)).isEqualTo(bitsPerSecond);
  }

  @ParameterizedTest
  @CsvSource({
    "0,PT0S",
    "0.0,PT0S",
    "10MIN,PT10M",
    "500ms,PT0.5S",
    "1.5s,PT1.5S",
    "5 min,PT5M",
    "1h30m,PT1H30M",
    "2 Days,PT48H"
  })
  void durations(String text, Duration time) {
    assertThat(Units.duration(text)).isEqualTo(time);
  }

  @Test
  void whatCouldMeanTwoThingsIsRefused() {
    for (String size : List.of("", "-1", "1,5GB", "1e9", "5Mbit", "99999999999TB")) {
      assertThatThrownBy(() -> Units.bytes(size)).hasMessageStartingWith("'" + size + "' is ");
    }
    for (String rate : List.of("10MB", "10mb", "fast")) {
      assertThatThrownBy(() -> Units.bitsPerSecond(rate))
          .hasMessageContaining("not a rate such as");
    }
    for (String time : List.of("", "10", "1h30", "3 weeks", "-5s")) {
      assertThatThrownBy(() -> Units.duration(time)).hasMessageContaining("a time with a unit");
    }
  }

  @ParameterizedTest
  @CsvSource({"999,999 B", "1000,1.0 kB", "999950,1.0 MB", "12340000000,12.3 GB"})
  void sizesAreShownShort(long bytes, String text) {
    assertThat(Units.showSize(bytes)).isEqualTo(text);
  }
}
