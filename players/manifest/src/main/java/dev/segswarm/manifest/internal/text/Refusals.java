package dev.segswarm.manifest.internal.text;

import dev.segswarm.common.internal.TextDecoder;
import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.ManifestException.Reason;

/** Words the errors of this module. */
public final class Refusals {
  private static final int LONGEST_QUOTE = 60;

  private Refusals() {}

  public static ManifestException malformed(String message) {
    return new ManifestException(Reason.MALFORMED, message);
  }

  /** A fault at a position in the manifest's text. */
  public static ManifestException malformed(String text, int position, String message) {
    return malformed(at(text, position, message));
  }

  public static ManifestException overLimit(String what, long limit, String unit) {
    return new ManifestException(
        Reason.LIMIT, what + " is over the limit of " + limit + " " + unit);
  }

  public static void checkSize(long bytes, Limits limits) throws ManifestException {
    if (bytes > limits.maxBytes()) {
      throw overLimit("the manifest size", limits.maxBytes(), "bytes");
    }
    Footprint.checkText(bytes, limits);
  }

  public static void checkSegments(long count, Limits limits) throws ManifestException {
    if (count > limits.maxSegments()) {
      throw overLimit("the segment count", limits.maxSegments(), "segments in a rendition");
    }
  }

  public static void checkRenditions(int count, Limits limits) throws ManifestException {
    if (count > limits.maxRenditions()) {
      throw overLimit("the rendition count", limits.maxRenditions(), "renditions");
    }
  }

  /** A piece of input for a message: short, on one line, and cut where a query would start. */
  public static String quote(String input) {
    int query = input.indexOf('?', 2);
    int end = Math.min(query < 0 ? input.length() : query, LONGEST_QUOTE);
    String shown = input.substring(0, end).replaceAll("[\\p{C}\\p{Z}]+", " ").strip();
    return "'" + shown.replaceAll("//[^/ ]*@", "//") + (end < input.length() ? "...'" : "'");
  }

  static String at(String text, int position, String message) {
    return "line " + TextDecoder.lineAt(text, position) + ": " + message;
  }
}
