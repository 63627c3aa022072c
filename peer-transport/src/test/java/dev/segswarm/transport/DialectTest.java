package dev.segswarm.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;

class DialectTest {
  @Test
  void infoHashesAreThoseThatBrowsersAnnounce() {
    byte[] old = Dialect.V0_6.infoHash("example-show+V1").getBytes(StandardCharsets.ISO_8859_1);

    assertThat(HexFormat.of().formatHex(old)).isEqualTo("d24f3f975678c32927a27ba35ec03af5cfce7961");
    assertThat(Dialect.V2_2.infoHash("v2-example-show-main-1")).isEqualTo("M52M5ZHEP+20FTIClcjl");
    assertThat(Dialect.V2_2.infoHash("v2-example-show-secondary-0"))
        .isEqualTo("6jrjUrvqSvtombnoyUTl");
  }

  @Test
  void anUnknownVersionListsTheKnownOnes() {
    assertThat(Dialect.of(" 2.2 ")).isEqualTo(Dialect.V2_2);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Dialect.of("1.0"))
        .withMessageContainingAll("1.0", "0.6, 2.2 or 2.3");
  }
}
