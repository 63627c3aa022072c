package dev.segswarm.player.offline;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.fixtures.Responses;
import dev.segswarm.storage.SegmentBytes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A download that succeeds has every sample, and it does not fail for what players do without. */
class WholeTitleTest extends LibraryFixture {
  private static final int FRAGMENTS = 80;
  private static final String KEY = "#EXT-X-KEY:METHOD=AES-128,URI=\"k.key\"";

  /** Where the index boxes of a file are. */
  enum Boxes {
    BEFORE_EACH_FRAGMENT,
    FOR_TWO_TRACKS_BEFORE_EACH_FRAGMENT,
    CHAINED,
    ALL_IN_FRONT
  }

  @ParameterizedTest
  @EnumSource
  void everyFragmentOfAFileIsASegment(Boxes boxes) throws IOException {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    file.writeBytes(box("moov", new byte[12]));
    for (int n = 0; boxes == Boxes.ALL_IN_FRONT && n < FRAGMENTS; n++) {
      file.writeBytes(
          sidx(1, (FRAGMENTS - 1 - n) * 44 + n * fragment(n).length, fragment(n).length));
    }
    for (int n = 0; n < FRAGMENTS; n++) {
      int size = fragment(n).length;
      switch (boxes) {
        case BEFORE_EACH_FRAGMENT -> file.writeBytes(sidx(1, 0, size));
        case FOR_TWO_TRACKS_BEFORE_EACH_FRAGMENT -> {
          file.writeBytes(sidx(1, 44, size));
          file.writeBytes(sidx(2, 0, size));
        }
        case CHAINED ->
            file.writeBytes(
                n == FRAGMENTS - 1 ? sidx(1, 0, size) : sidx(1, 0, size, Integer.MIN_VALUE + 56));
        case ALL_IN_FRONT -> {}
      }
      file.writeBytes(fragment(n));
    }

    // The period is longer than the media, so the file's end is looked at too.
    Title title = store(request(singleFile(file.toByteArray(), FRAGMENTS + 1)));

    assertThat(assertPlaysOffline(title).values().iterator().next())
        .containsSubsequence(
            IntStream.range(0, FRAGMENTS).mapToObj(n -> SegmentBytes.wrap(fragment(n))).toList());
  }

  @Test
  void mediaThatNoIndexCoversIsStoredHoweverLongItIs() throws IOException {
    byte[] tail = Responses.noise("tail", 100);
    Title title =
        store(
            request(
                singleFile(
                    join(
                        sidx(1, 0, fragment(0).length),
                        fragment(0),
                        box("moof", new byte[5 << 20]),
                        tail),
                    60)));

    assertThat(title.bytes()).isEqualTo(fragment(0).length);
    assertThat(filesHolding(tail)).hasSize(1);
  }

  @Test
  void fileThatIsCutShortFails() throws IOException {
    String path = singleFile(join(sidx(1, 0, fragment(0).length + 1), fragment(0)), 1);

    assertThat(failureOf(request(path))).hasMessageContaining("shorter than its index says");
    assertNothingLeft();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void checkAfterANewKeyTakesTheNewSegments(boolean keepKeys) throws IOException {
    String path = origin.put("/v.m3u8", Samples.playlist("s", 3, KEY));
    Title title = store(request(path).keepKeys(keepKeys));
    for (int edition = 1; edition <= 2; edition++) {
      byte[] old =
          Watcher.offline(library, title).values().iterator().next().stream()
              .map(SegmentBytes::toArray)
              .filter(bytes -> bytes.length > 16)
              .findFirst()
              .orElseThrow();
      packageAgain("edition " + edition);

      title = store(StoreRequest.builder(title).settings(Watcher.ALONE));

      assertThat(Watcher.offline(library, title)).isEqualTo(Watcher.online(title.url()));
      assertThat(filesHolding(old)).isEmpty();
    }
  }

  @Test
  void checkThatFailsHalfWayLeavesTheOldKeyWithTheOldSegments() throws IOException {
    Title title =
        store(request(origin.put("/v.m3u8", Samples.playlist("s", 3, KEY))).keepKeys(true));
    var before = Watcher.offline(library, title);
    packageAgain("new");
    origin.answer(path -> path.equals("/s-1.m4s") ? 404 : 200);

    failureOf(StoreRequest.builder(title).settings(Watcher.ALONE));

    assertThat(Watcher.offline(library, title)).isEqualTo(before);
  }

  @Test
  void keyThatChangesDuringTheDownloadFailsIt() throws IOException {
    String path = origin.put("/v.m3u8", Samples.playlist("s", 3, KEY));
    origin
        .http()
        .on(
            "/s-0.m4s",
            x -> {
              packageAgain("new");
              Responses.send(x, Publisher.media("/s-0.m4s"));
            });

    assertThat(failureOf(request(path).keepKeys(true)))
        .hasMessageContaining("changed while it was being stored");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void playlistThatIsMarkedVodButNeverEndsIsStoredOnlyIfItStandsStill(boolean growing)
      throws IOException {
    AtomicInteger count = new AtomicInteger(2);
    String head = "#EXTM3U\n#EXT-X-PLAYLIST-TYPE:VOD\n";
    origin
        .http()
        .generate(
            "/v.m3u8",
            () -> head + "#EXTINF:0.1,\ns.m4s\n".repeat(count.getAndAdd(growing ? 1 : 0)));

    if (growing) {
      assertThat(failureOf(request("/v.m3u8"))).hasMessageContaining("still growing");
    } else {
      assertPlaysOffline(store(request("/v.m3u8")));
    }
  }

  @Test
  void loginPageIsNoKey() {
    origin.put("/k.key", "<html><body>Sign in</body></html>");

    assertThat(
            failureOf(request(origin.put("/v.m3u8", Samples.playlist("s", 1, KEY))).keepKeys(true)))
        .hasMessageContaining("an HTML page in place of a key");
  }

  @ParameterizedTest
  @CsvSource({"8.01, 404, true", "8.9, 403, true", "9.5, 404, false", "10, 404, false"})
  void onlyTheSegmentThatRoundingImpliesMayBeMissing(String seconds, int status, boolean stored)
      throws IOException {
    origin.put(Samples.DASH, Samples.ALL.get(Samples.DASH).replace("PT8S", "PT" + seconds + "S"));
    origin.answer(path -> path.endsWith("-4.m4s") ? status : 200);

    if (stored) {
      assertThat(store(request(Samples.DASH)).bytes()).isEqualTo(4 * 4 * Publisher.SEGMENT_BYTES);
    } else {
      assertThat(failureOf(request(Samples.DASH)).status()).hasValue(status);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {404, 403})
  void subtitlesMayEndEarlyAndACheckAddsWhatComesLater(int status) throws IOException {
    origin.answer(path -> path.matches(".*/fr-[23].m4s") ? status : 200);
    Title title = store(request(Samples.HLS));
    assertThat(names(title)).contains("text fr");
    origin.answer(path -> 200);

    Title checked = store(StoreRequest.builder(title).settings(Watcher.ALONE));

    assertThat(origin.segmentRequests())
        .containsExactlyInAnyOrder("/hls/fr-2.m4s", "/hls/fr-3.m4s");
    assertPlaysOffline(checked);
  }

  @Test
  void unusableSubtitlesAreLeftOutButStoredOnesAreNeverLost() throws IOException {
    origin.put("/hls/fr.m3u8", "WEBVTT\n");
    Title title = store(request(Samples.HLS));
    assertThat(names(title)).containsExactly("video 480p", "audio en", "text es");
    assertThat(library.find(title.id())).isPresent();
    origin.answer(path -> path.equals("/hls/es.m3u8") ? 404 : 200);

    failureOf(StoreRequest.builder(title).settings(Watcher.ALONE));

    assertThat(names(library.list().get(0))).contains("text es");
  }

  @ParameterizedTest
  @ValueSource(ints = {403, 404})
  void downloadOutlastsItsTokens(int refusal) throws IOException {
    AtomicInteger served = new AtomicInteger();
    origin
        .http()
        .generate(
            "/v.m3u8",
            () -> {
              String token = "?t=" + served.get() / 7;
              return Samples.playlist("s", 20, "")
                  .replace(".m4s", ".m4s" + token)
                  .replace(
                      "#EXTINF", "#EXT-X-KEY:METHOD=AES-128,URI=\"k%d.key" + token + "\"\n#EXTINF")
                  .formatted(IntStream.range(0, 20).boxed().toArray());
            });
    origin
        .http()
        .statuses(
            x -> {
              String token = x.getRequestURI().getQuery();
              return token == null
                      || (token.equals("t=" + served.get() / 7) && served.incrementAndGet() > 0)
                  ? 200
                  : refusal;
            });

    Title title = store(request("/v.m3u8").keepKeys(true));

    origin.answer(path -> 404);
    assertThat(Watcher.offline(library, title).values().iterator().next())
        .containsAll(
            IntStream.range(0, 20)
                .mapToObj(n -> SegmentBytes.wrap(Publisher.media("/s-" + n + ".m4s")))
                .toList());
  }

  private void packageAgain(String edition) {
    origin.put("/k.key", Responses.noise(edition, 16));
    for (int n = 0; n < 3; n++) {
      origin.put("/s-" + n + ".m4s", Responses.noise(edition + n, Publisher.SEGMENT_BYTES));
    }
  }

  private String singleFile(byte[] file, int seconds) {
    origin.put("/one.mp4", file);
    String period =
        """
        <Period><AdaptationSet mimeType="video/mp4"><Representation id="v" bandwidth="400">
        <BaseURL>one.mp4</BaseURL></Representation></AdaptationSet></Period>
        """;
    return origin.put("/one.mpd", Samples.mpd(seconds, period));
  }

  private static byte[] fragment(int n) {
    return box("moof", Responses.noise("fragment " + n, 2000));
  }

  /** Each reference lasts a second. */
  private static byte[] sidx(int track, int gap, int... sizes) {
    ByteBuffer body = ByteBuffer.allocate(24 + 12 * sizes.length);
    body.putInt(0).putInt(track).putInt(1).putInt(0).putInt(gap).putInt(sizes.length);
    Arrays.stream(sizes).forEach(size -> body.putInt(size).putInt(1).putInt(0));
    return box("sidx", body.array());
  }

  private static byte[] box(String type, byte[] body) {
    return ByteBuffer.allocate(8 + body.length)
        .putInt(8 + body.length)
        .put(type.getBytes(US_ASCII))
        .put(body)
        .array();
  }

  private static byte[] join(byte[]... pieces) {
    return SegmentBytes.concat(Stream.of(pieces).map(SegmentBytes::wrap).toList()).toArray();
  }
}
