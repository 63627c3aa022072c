package dev.segswarm.manifest.internal.dash;

import dev.segswarm.manifest.internal.model.Codecs;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.manifest.internal.model.Traits;
import dev.segswarm.manifest.internal.text.Values;
import dev.segswarm.manifest.internal.xml.XmlElement;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads what a Representation and its AdaptationSet say of their content. */
final class Descriptions {
  /** Descriptors of one kind that are looked at, as each Representation looks at its set's. */
  static final int MOST = 32;

  private static final int LONGEST_LABEL = 256;

  /** ISO/IEC 23091-3: the number of loudspeakers of each channel configuration. */
  private static final int[] CICP_CHANNELS = {
    0, 1, 2, 3, 4, 5, 6, 8, 2, 3, 4, 7, 8, 24, 8, 12, 10, 12, 14, 12, 14
  };

  /** The bits of Dolby's channel mask that stand for a pair of loudspeakers. */
  private static final int DOLBY_PAIRS = 0b0000_0110_0111_0100;

  private Descriptions() {}

  static TrackType type(Scope scope) {
    String mime = scope.text("mimeType");
    String said = scope.text("contentType");
    List<XmlElement> components = scope.children("ContentComponent");
    if (said.isEmpty() && components.size() == 1) {
      said = components.get(0).text("contentType");
    }
    TrackType byCodec = Codecs.typeOf(scope.text("codecs"));
    if (said.equals("image") || mime.startsWith("image/")) {
      return TrackType.THUMBNAIL;
    }
    if (said.equals("text") || byCodec == TrackType.TEXT || mime.matches("text/.*|.*ttml.*")) {
      return TrackType.TEXT;
    }
    boolean audio =
        said.equals("audio")
            || mime.startsWith("audio/")
            || (!said.equals("video") && !mime.startsWith("video/") && byCodec == TrackType.AUDIO);
    if (audio) {
      return TrackType.AUDIO;
    }
    if (!said.equals("video") && byCodec == null && mime.startsWith("application/")) {
      return TrackType.TEXT;
    }
    return scope.property("/trickmode").isPresent() ? TrackType.TRICK : TrackType.VIDEO;
  }

  static Traits traits(Scope scope, Function<XmlElement, String> texts) {
    List<String> roles =
        scope.children("Role").stream().limit(MOST).map(role -> role.text("value")).toList();
    XmlElement label = scope.child("Label");
    String name = label == null ? scope.text("label") : texts.apply(label);
    String language = scope.get("lang");
    return new Traits(
        Math.max(0, Values.whole(scope.get("bandwidth"), 0)),
        scope.text("codecs"),
        scope.text("mimeType"),
        Values.count(scope.get("width")),
        Values.count(scope.get("height")),
        frameRate(scope.text("frameRate")),
        scope.property("TransferCharacteristics").map(Descriptions::videoRange).orElse(""),
        language != null ? language : scope.nested("ContentComponent").text("lang"),
        channels(scope.child("AudioChannelConfiguration")),
        name.substring(0, Math.min(name.length(), LONGEST_LABEL)),
        roles,
        roles.contains("main"));
  }

  private static double frameRate(String written) {
    String[] fraction = written.split("/", 2);
    double divisor = fraction.length == 2 ? Values.decimal(fraction[1], 1) : 1;
    double rate = Values.decimal(fraction[0], 0) / divisor;
    return Double.isFinite(rate) ? rate : 0;
  }

  private static String videoRange(XmlElement transferCharacteristics) {
    return switch (Values.count(transferCharacteristics.get("value"))) {
      case 1, 6, 13, 14, 15 -> "SDR";
      case 16 -> "PQ";
      case 18 -> "HLG";
      default -> "";
    };
  }

  private static String channels(@Nullable XmlElement configuration) {
    if (configuration == null) {
      return "";
    }
    String scheme = configuration.text("schemeIdUri");
    String value = configuration.text("value");
    int count = Values.count(value);
    if (scheme.contains("dolby") && value.matches("\\p{XDigit}{4}")) {
      int mask = Integer.parseInt(value, 16);
      count = Integer.bitCount(mask) + Integer.bitCount(mask & DOLBY_PAIRS);
    } else if (scheme.endsWith("cicp:ChannelConfiguration")) {
      count = count < CICP_CHANNELS.length ? CICP_CHANNELS[count] : 0;
    }
    return count == 0 ? "" : String.valueOf(count);
  }
}
