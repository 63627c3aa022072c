package dev.segswarm.player.internal.identity;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.manifest.internal.model.Codecs;
import dev.segswarm.manifest.internal.model.Traits;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The text from which dialect 2.3 names a rendition, spelled as a browser spells it. */
final class StockProperties {
  private static final Pattern DECIMAL_AVC =
      Pattern.compile("(avc1?)\\.(0|[1-9]\\d{0,8})\\.(0|[1-9]\\d{0,8})");

  private StockProperties() {}

  /** Of a video, or a variant of any kind. Without a bitrate nothing else counts. */
  static String video(long bitrate, String videoCodecs, Traits traits, String videoRange) {
    if (bitrate == 0) {
      return bitrateOnly(0);
    }
    return String.join(
        "-",
        String.valueOf(bitrate),
        codecs(videoCodecs),
        number(traits.width()),
        number(traits.height()),
        "--",
        number(traits.frameRate()),
        videoRange.toUpperCase(Locale.ROOT).strip());
  }

  static String bitrateOnly(long bitrate) {
    return bitrate + "--------";
  }

  static String audio(String codecs, String language, String channels, String name) {
    String twoLetters = language.substring(0, Math.min(2, language.length()));
    return String.join(
        "-",
        "0",
        codecs(codecs),
        "-",
        language.equals("und") ? "" : twoLetters.toLowerCase(Locale.ROOT),
        channels.split("/", 2)[0],
        name.toLowerCase(Locale.ROOT).strip(),
        "-");
  }

  /** Base64 of the SHA-1, which stands for the properties in the stream swarm id. */
  static String hash(String properties) {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-1").digest(properties.getBytes(UTF_8));
      return Base64.getEncoder().encodeToString(digest);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this JVM lacks SHA-1", e);
    }
  }

  private static String codecs(String codecs) {
    return Codecs.split(codecs.toLowerCase(Locale.ROOT)).stream()
        .map(StockProperties::inHexadecimal)
        .sorted()
        .collect(Collectors.joining(","));
  }

  private static String inHexadecimal(String codec) {
    Matcher parts = DECIMAL_AVC.matcher(codec);
    if (!parts.matches()) {
      return codec;
    }
    return parts.group(1) + "." + hexByte(parts.group(2)) + "00" + hexByte(parts.group(3));
  }

  private static String hexByte(String decimal) {
    String hex = Integer.toHexString(Integer.parseInt(decimal));
    return hex.length() < 2 ? "0" + hex : hex;
  }

  /** A size or a frame rate, as JavaScript prints it. */
  static String number(double value) {
    return value == 0 ? "" : value % 1 == 0 ? Long.toString((long) value) : Double.toString(value);
  }
}
