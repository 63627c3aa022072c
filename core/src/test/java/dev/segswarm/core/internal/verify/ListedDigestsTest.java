package dev.segswarm.core.internal.verify;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.segswarm.core.ByteRange;
import dev.segswarm.core.Segment;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ListedDigestsTest {
  private static final String LIST =
      """
      {
        "s0.ts": "%s",
        "low/s0.ts": "%s",
        "día 2.ts": "%s",
        "all.mp4": {"0-99": "%s", "100-199": "%s"}
      }
      """
          .formatted(hex("01"), hex("02"), hex("03"), hex("04"), hex("0A"));

  @ParameterizedTest
  @CsvSource({
    "high/s0.ts?next=low/s0.ts, , 1",
    "low/s0.ts, , 2",
    "d%C3%ADa%202.ts, , 3",
    "di\u0301a 2.ts, , 3",
    "all.mp4, 100, 10",
    "all.mp4, 50, ",
    "all.mp4, , ",
    "s0.ts, 0, ",
    "xs0.ts, , "
  })
  void segmentIsFoundByItsFileNameAndRange(String path, Long first, Byte digest)
      throws IOException {
    byte[] found = read(LIST.getBytes(UTF_8)).of(segment(path, first));

    assertThat(found == null ? null : found[31]).isEqualTo(digest);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void listSavedOnWindowsReadsTheSame(Charset charset) throws IOException {
    byte[] saved = ("\uFEFF" + LIST.replace("\n", "\r\n\r\n")).getBytes(charset);

    assertThat(read(saved).sameAs(read(LIST.getBytes(UTF_8)))).isTrue();
  }

  @Test
  void faultIsNamedWithItsLine() {
    assertThatIOException()
        .isThrownBy(() -> read(LIST.replace(hex("02"), "02").getBytes(UTF_8)))
        .withMessage("has something other than 64 hex digits in line 3");
    assertThatIOException()
        .isThrownBy(() -> read(LIST.replace("\"low", "low").getBytes(UTF_8)))
        .withMessage("is not valid JSON in line 3");
    assertThatIOException()
        .isThrownBy(() -> read(LIST.getBytes(StandardCharsets.ISO_8859_1)))
        .withMessage("is not UTF-8 in line 4");
  }

  @Property(seed = "1", tries = 500)
  void damagedListIsReadOrRefused(@ForAll @IntRange(max = 9999) int at, @ForAll byte value) {
    byte[] damaged = LIST.getBytes(UTF_8);
    damaged[at % damaged.length] = value;
    anyBytesAreReadOrRefused(damaged);
  }

  /** Only on request, since Jazzer's agent slows down every test that follows. */
  @EnabledIfEnvironmentVariable(named = "JAZZER_FUZZ", matches = "1")
  @MethodSource("seeds")
  @FuzzTest(maxDuration = "60s")
  void anyBytesAreReadOrRefused(byte[] bytes) {
    try {
      byte[] digest = read(bytes).of(segment("s0.ts", null));
      assertThat(digest == null || digest.length == 32).isTrue();
    } catch (IOException refused) {
      assertThat(refused).hasMessageMatching("(is|has) [\\w -]+");
    }
  }

  static List<byte[]> seeds() {
    return List.of(LIST.getBytes(UTF_8), "[".repeat(5000).getBytes(UTF_8), new byte[] {0, 0, 1, 0});
  }

  private static ListedDigests read(byte[] bytes) throws IOException {
    return ListedDigests.read(new ByteArrayInputStream(bytes));
  }

  private static Segment segment(String path, Long first) {
    return Segment.builder("id", "https://cdn.example/show/" + path)
        .range(first == null ? null : ByteRange.ofLength(first, 100))
        .build();
  }

  private static String hex(String pair) {
    return pair.repeat(32);
  }
}
