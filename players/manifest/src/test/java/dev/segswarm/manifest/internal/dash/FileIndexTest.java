package dev.segswarm.manifest.internal.dash;

import static dev.segswarm.manifest.internal.Samples.FOLDER;
import static dev.segswarm.manifest.internal.Samples.read;
import static dev.segswarm.manifest.internal.dash.Mpds.video;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.segswarm.manifest.internal.model.Located;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Span;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;

class FileIndexTest {
  private static final int NESTED = Integer.MIN_VALUE;

  @Test
  void aSidxBoxCutsTheFile() throws Exception {
    byte[] file = join(box("moov", 100), sidx(9000, 5, 300, 2000, 400, 1000));

    Rendition indexed =
        indexed(
            "<SegmentBase indexRange='100-155' presentationTimeOffset='9'/>", "video/mp4", file);

    assertThat(indexed.segments(Instant.EPOCH))
        .extracting(MediaSegment::number, MediaSegment::range, s -> s.duration().toMillis())
        .containsExactly(
            tuple(0L, new Span(161, 300), 2000L), tuple(4L, new Span(461, 400), 1000L));
    assertThat(indexed.init().range()).isEqualTo(new Span(0, 100));
  }

  @Test
  void nestedBoxesAreFollowedInOrder() throws Exception {
    byte[] first = join(sidx(0, 0, 10, 1000, 20, 1000), new byte[30]);
    byte[] second = join(sidx(2000, 0, 40, 1000), new byte[40]);
    byte[] top = sidx(0, 0, NESTED | first.length, 2000, NESTED | second.length, 1000);

    Rendition indexed =
        indexed("<SegmentBase indexRange='0-55'/>", "video/mp4", join(top, first, second));

    assertThat(indexed.segments(Instant.EPOCH))
        .extracting(MediaSegment::range)
        .containsExactly(new Span(112, 10), new Span(122, 20), new Span(186, 40));
  }

  @Test
  void withoutAnIndexRangeTheBoxIsLookedFor() throws Exception {
    byte[] head = join(box("ftyp", 24), box("moov", 50_000));

    assertThat(indexed("", "video/mp4", join(head, sidx(0, 0, 300, 2000))).segments(Instant.EPOCH))
        .extracting(MediaSegment::range)
        .containsExactly(new Span(50_068, 300));
    assertThat(indexed("", "video/mp4", join(head, box("mdat", 99))).segments(Instant.EPOCH))
        .extracting(MediaSegment::resource)
        .containsExactly(Resource.of(FOLDER + "all", null));
  }

  @Test
  void webmCuesCutTheFile() throws Exception {
    String head =
        "1a45dfa380" + "1853806701ffffffffffffff" + "1549a9668e2ad7b1830f4240448984453b8000";
    String cues = "1c53bb6b95" + "bb88b38100b783f18113" + "bb89b38207d0b783f1811d";
    byte[] file = HexFormat.of().parseHex(head + "00".repeat(30) + cues);

    Rendition indexed =
        indexed(
            "<SegmentBase indexRange='66-91'><Initialization range='0-35'/></SegmentBase>",
            "video/webm",
            file);

    assertThat(indexed.segments(Instant.EPOCH))
        .extracting(MediaSegment::range, s -> s.duration().toMillis())
        .containsExactly(tuple(new Span(36, 10), 2000L), tuple(new Span(46, 20), 1000L));
  }

  @Test
  void anIndexThatIsCutOffOrMissingIsRefused() {
    byte[] cut = Arrays.copyOf(sidx(0, 0, 300, 2000), 38);

    assertThatThrownBy(() -> indexed("<SegmentBase indexRange='0-43'/>", "video/mp4", cut))
        .hasMessageContaining("index of 'v' is cut off");
    assertThatThrownBy(
            () -> indexed("<SegmentBase indexRange='0-43'/>", "video/mp4", box("free", 44)))
        .hasMessageContaining("no sidx box");
  }

  private static Rendition indexed(String base, String mimeType, byte[] file) throws Exception {
    String text = video("mediaPresentationDuration='PT3S'", "<BaseURL>all</BaseURL>" + base);
    Manifest mpd = read(text.replace("video/mp4", mimeType));
    Rendition rendition = mpd.renditions().get(0);
    assertThat(rendition.segments(Instant.EPOCH)).isEmpty();
    assertThat(mpd.locate(rendition.id() + "/file")).isInstanceOf(Located.File.class);
    while (rendition.pendingIndex() != null) {
      Span range = rendition.pendingIndex().range();
      int end = (int) Math.min(file.length, range.offset() + range.length());
      rendition =
          rendition.withIndex(Arrays.copyOfRange(file, Math.min((int) range.offset(), end), end));
    }
    return rendition;
  }

  /** With a timescale of 1,000, and references as pairs of size and duration. */
  static byte[] sidx(int earliest, int firstOffset, int... references) {
    ByteBuffer box = ByteBuffer.wrap(box("sidx", 32 + 6 * references.length)).position(16);
    box.putInt(1000).putInt(earliest).putInt(firstOffset).putInt(references.length / 2);
    for (int i = 0; i < references.length; i += 2) {
      box.putInt(references[i]).putInt(references[i + 1]).putInt(0);
    }
    return box.array();
  }

  private static byte[] box(String type, int size) {
    return ByteBuffer.allocate(size).putInt(size).put(type.getBytes(UTF_8)).array();
  }

  private static byte[] join(byte[]... pieces) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    Arrays.stream(pieces).forEach(all::writeBytes);
    return all.toByteArray();
  }
}
