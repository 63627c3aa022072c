package dev.segswarm.manifest.internal.hls;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.ReadContext;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.text.Warnings;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What {@code EXT-X-DEFINE} declares. It changes only while its playlist is parsed. */
final class Variables {
  private static final int LONGEST_NAME = 256;

  private final Map<String, String> values = new HashMap<>();

  /** Takes a declaration, and gives the variable's name, or null if it got no value. */
  @Nullable String define(Attributes tag, ReadContext context) {
    String name = tag.get("NAME");
    String value = tag.get("VALUE");
    if (tag.find("QUERYPARAM") != null) {
      name = tag.get("QUERYPARAM");
      value = queryParameter(context.url(), name);
    } else if (tag.find("IMPORT") != null) {
      name = tag.get("IMPORT");
      value =
          context.master() instanceof MasterPlaylist master
              ? master.variables().values.get(name)
              : null;
    }
    if (value == null) {
      return null;
    }
    values.putIfAbsent(name, value);
    return name;
  }

  @Nullable String get(String name) {
    return values.get(name);
  }

  /** The text with its variables filled in. Unknown ones stay as they are. */
  String fill(String text) {
    if (values.isEmpty() || !text.contains("{$")) {
      return text;
    }
    StringBuilder result = new StringBuilder();
    int done = 0;
    for (int at = text.indexOf("{$"); at >= 0; at = text.indexOf("{$", at + 2)) {
      String name = nameAt(text, at);
      String value = values.get(name);
      if (value != null && !name.isEmpty()) {
        result.append(text, done, at).append(value);
        done = at + name.length() + 3;
      }
    }
    return result.append(text, done, text.length()).toString();
  }

  /** Refuses a playlist that its variables would blow up, and warns of those without a value. */
  void check(String text, Limits limits, Warnings warnings) throws ManifestException {
    long size = text.length();
    // Looking for one character is several times as fast as looking for two.
    int brace = text.indexOf('{');
    for (int at = brace < 0 ? -1 : text.indexOf("{$", brace);
        at >= 0;
        at = text.indexOf("{$", at + 2)) {
      String name = nameAt(text, at);
      String value = values.get(name);
      if (value != null) {
        size += value.length();
      } else if (!name.isEmpty()) {
        warnings.add(
            at, "the variable " + name + " has no value here, in the master playlist or the query");
      }
    }
    Refusals.checkSize(size, limits);
  }

  private static String nameAt(String text, int at) {
    int end = at + 2;
    while (end < text.length() && end - at < LONGEST_NAME && isNameCharacter(text.charAt(end))) {
      end++;
    }
    return text.startsWith("}", end) ? text.substring(at + 2, end) : "";
  }

  private static boolean isNameCharacter(char c) {
    return Character.isLetterOrDigit(c) || c == '-' || c == '_';
  }

  private static @Nullable String queryParameter(String url, String name) {
    int query = url.indexOf('?');
    if (query < 0) {
      return null;
    }
    for (String pair : url.substring(query + 1).split("#", -1)[0].split("&")) {
      if (pair.startsWith(name + "=")) {
        return percentDecoded(pair.substring(name.length() + 1));
      }
    }
    return null;
  }

  /** A value that would break out of a quoted string, or is badly escaped, stays as it came. */
  private static String percentDecoded(String value) {
    try {
      String decoded = URLDecoder.decode(value.replace("+", "%2B"), UTF_8);
      return decoded.chars().anyMatch(c -> c < ' ' || c == '"') ? value : decoded;
    } catch (IllegalArgumentException e) {
      return value;
    }
  }

  boolean hasValuesOf(Variables other) {
    return values.equals(other.values);
  }
}
