package dev.segswarm.player.internal.read;

import static dev.segswarm.player.internal.read.Boxes.box;
import static dev.segswarm.player.internal.read.Boxes.bytes;
import static dev.segswarm.player.internal.read.Boxes.ints;
import static dev.segswarm.player.internal.read.Boxes.join;
import static dev.segswarm.player.internal.read.Boxes.shorts;
import static dev.segswarm.player.internal.read.Boxes.text;

import dev.segswarm.common.internal.Hex;
import dev.segswarm.manifest.internal.model.CodecSetup;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Traits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Makes the initialization segment that Smooth Streaming lacks, from what its manifest says. Any
 * thread may use this.
 */
final class SmoothInit {
  static final int TRACK_ID = 1;

  /** 1.0 in 16.16 fixed point. */
  private static final int ONE = 1 << 16;

  private static final byte[] IDENTITY_MATRIX = ints(ONE, 0, 0, 0, ONE, 0, 0, 0, 1 << 30);

  /** Six reserved bytes, and the index of the one data reference. */
  private static final byte[] SAMPLE_ENTRY = shorts(0, 0, 0, 1);

  /** "und" in three letters of five bits. */
  private static final int NO_LANGUAGE = 0x55c4;

  /** ISO/IEC 14496-3 names these by their index. */
  private static final List<Integer> SAMPLING_RATES =
      List.of(96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000);

  private static final int SEQUENCE_PARAMETERS = 7;
  private static final int PICTURE_PARAMETERS = 8;

  /** The three boxes that differ between video, audio and text. */
  private record Kind(String handler, byte[] mediaHeader, byte[] sampleEntry) {}

  private SmoothInit() {}

  /**
   * An {@code ftyp} and a {@code moov} box.
   *
   * @throws IllegalArgumentException with the reason, if the rendition cannot have one
   */
  static byte[] of(Rendition rendition, CodecSetup setup) {
    if (!rendition.drmSystems().isEmpty()) {
      throw new IllegalArgumentException("it is protected by DRM");
    }
    Traits traits = rendition.traits();
    Kind kind = kindOf(rendition, setup);
    int timescale = (int) setup.timescale();
    byte[] samples =
        box(
            "stbl",
            box("stsd", ints(0, 1), kind.sampleEntry),
            box("stts", ints(0, 0)),
            box("stsc", ints(0, 0)),
            box("stsz", ints(0, 0, 0)),
            box("stco", ints(0, 0)));
    byte[] inThisFile = box("dinf", box("dref", ints(0, 1), box("url ", ints(1))));
    byte[] media =
        box(
            "mdia",
            box("mdhd", ints(0, 0, 0, timescale, 0), shorts(NO_LANGUAGE, 0)),
            box("hdlr", ints(0, 0), text(kind.handler), ints(0, 0, 0), bytes(0)),
            box("minf", kind.mediaHeader, inThisFile, samples));
    byte[] trackHeader =
        box(
            "tkhd",
            ints(3, 0, 0, TRACK_ID, 0, 0, 0, 0),
            shorts(0, 0, kind.handler.equals("soun") ? 0x100 : 0, 0),
            IDENTITY_MATRIX,
            ints(traits.width() * ONE, traits.height() * ONE));
    byte[] movieHeader =
        box(
            "mvhd",
            ints(0, 0, 0, timescale, 0, ONE, 0x100 << 16, 0, 0),
            IDENTITY_MATRIX,
            ints(0, 0, 0, 0, 0, 0, TRACK_ID + 1));
    byte[] defaults = box("mvex", box("trex", ints(0, TRACK_ID, 1, 0, 0, 0)));
    return join(
        box("ftyp", text("iso6"), ints(0), text("iso6isom")),
        box("moov", movieHeader, box("trak", trackHeader, media), defaults));
  }

  private static Kind kindOf(Rendition rendition, CodecSetup setup) {
    Traits traits = rendition.traits();
    byte[] data = Hex.parse(setup.privateData());
    if (data == null) {
      throw new IllegalArgumentException("its CodecPrivateData is not hexadecimal");
    }
    // Some packagers name no codec. It is then H.264 or AAC, if the private data bears that out.
    String codec = traits.codecs().isEmpty() ? traits.mimeType() : traits.codecs();
    return switch (codec.split("\\.", 2)[0]) {
      case "avc1", "video/mp4" ->
          new Kind("vide", box("vmhd", ints(1, 0, 0)), avc(traits, setup, data));
      case "mp4a", "audio/mp4" ->
          new Kind("soun", box("smhd", ints(0, 0)), aac(traits, setup, data));
      case "stpp" ->
          new Kind(
              "subt",
              box("sthd", ints(0)),
              box("stpp", SAMPLE_ENTRY, text("http://www.w3.org/ns/ttml"), bytes(0, 0, 0)));
      default ->
          throw new IllegalArgumentException(
              "its codec is " + codec + ", and a reader knows H.264, AAC and TTML");
    };
  }

  private static byte[] avc(Traits traits, CodecSetup setup, byte[] data) {
    List<byte[]> sequence = units(data, SEQUENCE_PARAMETERS);
    List<byte[]> picture = units(data, PICTURE_PARAMETERS);
    if (sequence.isEmpty() || picture.isEmpty() || sequence.get(0).length < 4) {
      throw new IllegalArgumentException("its CodecPrivateData lacks H.264's parameter sets");
    }
    byte[] profileAndLevel = Arrays.copyOfRange(sequence.get(0), 1, 4);
    int dotsPerInch = 72 * ONE;
    return box(
        "avc1",
        SAMPLE_ENTRY,
        ints(0, 0, 0, 0),
        shorts(traits.width(), traits.height()),
        ints(dotsPerInch, dotsPerInch, 0),
        shorts(1),
        new byte[32],
        shorts(24, -1),
        box(
            "avcC",
            bytes(1),
            profileAndLevel,
            bytes(0xfc | (setup.nalLength() - 1), 0xe0 | sequence.size()),
            withLengths(sequence),
            bytes(picture.size()),
            withLengths(picture)));
  }

  private static byte[] aac(Traits traits, CodecSetup setup, byte[] data) {
    int channels = traits.channelCount();
    int rate = setup.samplingRate();
    byte[] config = data.length > 0 ? data : audioConfig(rate, channels);
    int bitrate = (int) traits.bitrate();
    // ISO/IEC 14496-1: MPEG-4 audio in an audio stream, with the predefined sync layer of MP4.
    byte[] decoder =
        descriptor(4, bytes(0x40, 0x15, 0, 0, 0), ints(bitrate, bitrate), descriptor(5, config));
    byte[] stream = descriptor(3, shorts(TRACK_ID), bytes(0), decoder, descriptor(6, bytes(2)));
    return box(
        "mp4a",
        SAMPLE_ENTRY,
        ints(0, 0),
        shorts(channels, 16, 0, 0, rate < ONE ? rate : 0, 0),
        box("esds", ints(0), stream));
  }

  /** That of AAC-LC, which a manifest may leave out. */
  private static byte[] audioConfig(int rate, int channels) {
    int index = SAMPLING_RATES.indexOf(rate);
    if (index < 0) {
      throw new IllegalArgumentException("it has no CodecPrivateData, nor a SamplingRate of AAC");
    }
    return shorts(2 << 11 | index << 7 | Math.min(channels, 7) << 3);
  }

  private static byte[] descriptor(int tag, byte[]... fields) {
    byte[] content = join(fields);
    return join(bytes(tag, 0x80 | content.length >> 7, content.length & 0x7f), content);
  }

  /** The units of one type among those that start codes divide. */
  private static List<byte[]> units(byte[] data, int type) {
    List<byte[]> units = new ArrayList<>();
    int end = data.length;
    for (int at = end - 4; at >= 0; at--) {
      if (data[at] == 0 && data[at + 1] == 0 && data[at + 2] == 1 && at + 3 < end) {
        if ((data[at + 3] & 0x1f) == type) {
          units.add(0, Arrays.copyOfRange(data, at + 3, end));
        }
        end = at > 0 && data[at - 1] == 0 ? at - 1 : at;
      }
    }
    return units;
  }

  private static byte[] withLengths(List<byte[]> units) {
    return join(units.stream().map(unit -> join(shorts(unit.length), unit)).toArray(byte[][]::new));
  }
}
