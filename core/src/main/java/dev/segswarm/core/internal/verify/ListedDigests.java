package dev.segswarm.core.internal.verify;

import dev.segswarm.common.internal.Hex;
import dev.segswarm.common.internal.JsonReader;
import dev.segswarm.common.internal.TextDecoder;
import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.Segment;
import java.io.IOException;
import java.io.InputStream;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One version of a hash list, in PeerTube's layout: a JSON object from file name to hex digest, or
 * to an object from {@code "first-last"} to hex digest. Immutable.
 */
final class ListedDigests {
  static final ListedDigests NONE = new ListedDigests(Map.of());

  private static final int SHA_256_BYTES = 32;

  /** The range is "" for a whole file. */
  private record Name(String file, String range) implements Comparable<Name> {
    // Keeps the map quick when a list is made of names whose hashes collide.
    @Override
    public int compareTo(Name other) {
      int order = file.compareTo(other.file);
      return order != 0 ? order : range.compareTo(other.range);
    }
  }

  private final Map<Name, byte[]> digests;

  private ListedDigests(Map<Name, byte[]> digests) {
    this.digests = digests;
  }

  /** Reads a list. The message of a failure says what is wrong, to follow the list's name. */
  static ListedDigests read(InputStream input) throws IOException {
    byte[] bytes = input.readAllBytes();
    String text = TextDecoder.decode(bytes);
    int invalid = TextDecoder.firstInvalid(bytes, text);
    if (invalid >= 0) {
      throw new IOException("is not UTF-8 in line " + TextDecoder.lineAt(text, invalid));
    }
    if (TextDecoder.trim(text).isEmpty()) {
      throw new IOException("is empty");
    }
    JsonReader json = JsonReader.lenient(text, 2);
    if (json.peek() != JsonReader.Kind.OBJECT) {
      throw new IOException("is not a JSON object");
    }
    Map<Name, byte[]> digests = new HashMap<>();
    json.beginObject();
    for (String name = json.nextName(); name != null; name = json.nextName()) {
      String file = composed(name.strip()).replaceFirst("^\\.?/", "");
      if (json.peek() != JsonReader.Kind.OBJECT) {
        digests.put(new Name(file, ""), digest(json));
        continue;
      }
      json.beginObject();
      for (String range = json.nextName(); range != null; range = json.nextName()) {
        digests.put(new Name(file, range.strip()), digest(json));
      }
    }
    if (digests.isEmpty()) {
      throw new IOException("is empty");
    }
    return new ListedDigests(digests);
  }

  /** A name may have folders, as in {@code low/0.ts}. The longest that ends the URL's path wins. */
  byte @Nullable [] of(Segment segment) {
    String path = Urls.withoutQuery(segment.url());
    String range = segment.range().map(String::valueOf).orElse("");
    int from = 0;
    do {
      String file = path.substring(from);
      byte[] digest = digests.get(new Name(composed(file), range));
      if (digest == null && file.indexOf('%') >= 0) {
        digest = digests.get(new Name(composed(Urls.decode(file)), range));
      }
      if (digest != null) {
        return digest.clone();
      }
      from = path.indexOf('/', from) + 1;
    } while (from > 0);
    return null;
  }

  boolean sameAs(ListedDigests other) {
    return digests.size() == other.digests.size()
        && digests.entrySet().stream()
            .allMatch(entry -> Arrays.equals(entry.getValue(), other.digests.get(entry.getKey())));
  }

  private static byte[] digest(JsonReader json) throws IOException {
    byte[] digest = Hex.parse(json.peek() == JsonReader.Kind.STRING ? json.string().strip() : "");
    if (digest == null || digest.length != SHA_256_BYTES) {
      throw new IOException("has something other than 64 hex digits in line " + json.line());
    }
    return digest;
  }

  /** Some systems write an accented letter as two characters. */
  private static String composed(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFC);
  }
}
