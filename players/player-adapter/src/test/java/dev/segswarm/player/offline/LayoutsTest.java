package dev.segswarm.player.offline;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segswarm.storage.SegmentBytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Random;
import java.util.concurrent.CompletionException;
import org.junit.jupiter.api.Test;

/** The ways in which a stream can be laid out on its origin. */
class LayoutsTest extends LibraryFixture {
  private static final String PERIOD =
      """
      <Period xmlns="urn:mpeg:dash:schema:mpd:2011" id="%1$s" duration="PT4S">
      <AdaptationSet mimeType="video/mp4">
      <SegmentTemplate duration="2" initialization="%1$s.mp4" media="%1$s-$Bandwidth$-$Number$.m4s"/>
      <Representation id="big" bandwidth="900000" height="720"/>
      <Representation id="small" bandwidth="300000" height="360"/>
      </AdaptationSet></Period>
      """;

  @Test
  void byteRangesOfOneFile() throws IOException {
    String playlist =
        """
        #EXTM3U
        #EXT-X-TARGETDURATION:2
        #EXT-X-MEDIA-SEQUENCE:70
        #EXT-X-MAP:URI="all.mp4",BYTERANGE="20@0"
        #EXTINF:2,
        #EXT-X-BYTERANGE:100@20
        all.mp4
        #EXTINF:2,
        #EXT-X-BYTERANGE:150
        all.mp4
        #EXT-X-ENDLIST
        """;
    Title title = store(request(origin.put("/ranges.m3u8", playlist)));

    assertThat(title.tracks().get(0).estimatedBytes()).isEqualTo(250);
    assertThat(title.bytes()).isEqualTo(250);
    assertPlaysOffline(title);
  }

  @Test
  void singleFileWithAnIndex() throws IOException {
    byte[] file = new byte[20 + 56 + 200];
    new Random(1).nextBytes(file);
    ByteBuffer index = ByteBuffer.wrap(file, 20, 56).putInt(56).put("sidx".getBytes(US_ASCII));
    index.putInt(0).putInt(1).putInt(1000).putInt(0).putInt(0).putInt(2);
    index.putInt(120).putInt(2000).putInt(0x90000000).putInt(80).putInt(2000).putInt(0x90000000);
    origin.put("/one.mp4", file);
    String period =
        """
        <Period><AdaptationSet mimeType="video/mp4"><Representation id="v" bandwidth="400">
        <BaseURL>one.mp4</BaseURL>
        <SegmentBase indexRange="20-75"><Initialization range="0-19"/></SegmentBase>
        </Representation></AdaptationSet></Period>
        """;
    Title title = store(request(origin.put("/one.mpd", Samples.mpd(4, period))));

    SegmentBytes whole = SegmentBytes.wrap(file);
    assertThat(assertPlaysOffline(title).values().iterator().next())
        .containsExactly(
            whole.slice(0, 20), whole.slice(76, 196), whole.slice(0, 20), whole.slice(196, 276));
  }

  @Test
  void eachPeriodGetsItsVideoAndRemoteOnesAreStored() throws IOException {
    origin.put("/remote.xml", PERIOD.formatted("second"));
    String periods =
        PERIOD.formatted("first") + "<Period xlink:href=\"remote.xml\" xlink:actuate=\"onLoad\"/>";
    String path = origin.put("/periods.mpd", Samples.mpd(8, periods));
    origin.answer(asked -> asked.equals("/remote.xml") ? 404 : 200);
    assertThat(failureOf(request(path))).hasMessageContaining("remote.xml");

    origin.answer(asked -> 200);
    Title title = store(request(path));

    assertThat(title.tracks()).extracting(TitleTrack::period).containsExactly("first", "second");
    assertThat(title.tracks()).extracting(TitleTrack::estimatedBytes).containsOnly(150_000L);
    assertThat(assertPlaysOffline(title).values().iterator().next())
        .contains(SegmentBytes.wrap(Publisher.media("/second-300000-2.m4s")));
  }

  @Test
  void secondServerStandsInForTheFirst() throws IOException {
    String bases = "<BaseURL>down/</BaseURL><BaseURL>up/</BaseURL>" + PERIOD.formatted("p");
    origin.answer(path -> path.startsWith("/down/") ? 404 : 200);

    Title title = store(request(origin.put("/two.mpd", Samples.mpd(4, bases))));

    origin.answer(path -> 404);
    assertThat(Watcher.offline(library, title).values().iterator().next())
        .contains(
            SegmentBytes.wrap(Publisher.media("/up/p.mp4")),
            SegmentBytes.wrap(Publisher.media("/up/p-300000-2.m4s")));
  }

  @Test
  void keysStayAtTheOriginUnlessAskedFor() throws IOException {
    String tags = "#EXT-X-KEY:METHOD=AES-128,URI=\"secret.key\"";
    String path = origin.put("/locked.m3u8", Samples.playlist("locked", 2, tags));
    byte[] key = Publisher.media("/secret.key");

    Title locked = store(request(path));
    assertThat(locked.needsKeys()).isTrue();
    assertThat(origin.requests()).doesNotContain("/secret.key");
    assertThat(Watcher.offline(library, locked)).isEqualTo(Watcher.online(locked.url()));
    assertThat(filesHolding(key)).isEmpty();
    origin.answer(asked -> 404);
    assertThatThrownBy(() -> Watcher.offline(library, locked))
        .isInstanceOf(CompletionException.class)
        .hasMessageContaining("secret.key");

    origin.answer(asked -> 200);
    Title open = store(request(path).keepKeys(true));
    assertThat(open.needsKeys()).isFalse();
    assertPlaysOffline(open);
    assertThat(filesHolding(key)).hasSize(1);
    Path file = filesHolding(key).get(0);
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");

    store(request(path));
    assertThat(filesHolding(key)).as("once it is stored without them again").isEmpty();
  }

  @Test
  void namesOnDiskOweNothingToUrls() throws IOException {
    String playlist = Samples.playlist("..%2F..%2Fescape", 1, "");
    Title title = store(request(origin.put("/odd name.m3u8", playlist) + "?token=abc"));

    assertThat(files().stream().map(file -> folder.relativize(file).toString()))
        .hasSize(5)
        .allMatch(name -> name.matches("segswarm-store(.lock)?|titles/[0-9a-f/]+(title.json)?"));
    assertPlaysOffline(title);
  }
}
