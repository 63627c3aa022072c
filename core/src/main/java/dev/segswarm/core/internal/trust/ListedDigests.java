package dev.segswarm.core.internal.trust;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.http.Urls;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.InputStream;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One version of a hash list, in PeerTube's layout: a JSON object from file name to hex digest, or
 * to an object from {@code "first-last"} to hex digest. Immutable.
 */
final class ListedDigests {
  static final ListedDigests NONE = new ListedDigests(Map.of());

  private static final int HEX_LENGTH = 64;
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .build();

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
    Map<Name, byte[]> digests = new HashMap<>();
    try (JsonParser json = JSON.createParser(input)) {
      JsonToken start = json.nextToken();
      if (start != null && start != JsonToken.START_OBJECT) {
        throw new IOException("is not a JSON object");
      }
      while (json.nextToken() == JsonToken.FIELD_NAME) {
        String file = composed(json.currentName().strip()).replaceFirst("^\\.?/", "");
        if (json.nextToken() != JsonToken.START_OBJECT) {
          digests.put(new Name(file, ""), digest(json));
          continue;
        }
        while (json.nextToken() == JsonToken.FIELD_NAME) {
          String range = json.currentName().strip();
          json.nextToken();
          digests.put(new Name(file, range), digest(json));
        }
      }
    } catch (JsonProcessingException e) {
      // Jackson's own message quotes the text, which may be a page with a token in it.
      JsonLocation at = e.getLocation();
      boolean codePage = String.valueOf(e.getOriginalMessage()).startsWith("Invalid UTF-8");
      String fault = codePage ? "is not UTF-8" : "is not valid JSON";
      throw new IOException(fault + (at == null ? "" : " in line " + at.getLineNr()));
    } catch (CharConversionException e) {
      throw new IOException("is not text");
    }
    if (digests.isEmpty()) {
      throw new IOException("is empty");
    }
    return new ListedDigests(digests);
  }

  /** A name may have folders, as in {@code low/0.ts}. The longest that ends the URL's path wins. */
  byte @Nullable [] of(Segment segment) {
    String path = segment.url();
    for (int i = 0; i < path.length(); i++) {
      if (path.charAt(i) == '?' || path.charAt(i) == '#') {
        path = path.substring(0, i);
      }
    }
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

  private static byte[] digest(JsonParser json) throws IOException {
    String hex = json.currentToken() == JsonToken.VALUE_STRING ? json.getText().strip() : "";
    if (hex.length() != HEX_LENGTH || !hex.chars().allMatch(HexFormat::isHexDigit)) {
      int line = json.currentLocation().getLineNr();
      throw new IOException("has something other than 64 hex digits in line " + line);
    }
    return HexFormat.of().parseHex(hex);
  }

  /** Some systems write an accented letter as two characters. */
  private static String composed(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFC);
  }
}
