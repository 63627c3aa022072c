package dev.segswarm.gateway.internal.doctor;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.core.internal.http.Tokens;
import dev.segswarm.core.internal.http.Urls;
import dev.segswarm.transport.Dialect;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Names streams on pages and in reports without their tokens, which may also stand in a path. */
public final class Discreet {
  private static final String HIDDEN = "...";
  private static final Pattern URL = Pattern.compile("[A-Za-z]{2,10}://[^\\s'\"]+");

  private Discreet() {}

  /** The host and the file's name. Folders are left out, since any of them may be a token. */
  public static String url(String url) {
    List<String> parts = List.of(Urls.withoutCredentials(url).split("/", -1));
    if (parts.size() < 4) {
      return String.join("/", parts);
    }
    String file = parts.get(parts.size() - 1).split(";", -1)[0];
    boolean hidden = Tokens.looksSecret(file);
    return String.join("/", parts.subList(0, 3))
        + (parts.size() > 4 && !hidden ? "/" + HIDDEN + "/" : "/")
        + (hidden ? HIDDEN : file);
  }

  /** A message from an origin, a tracker or ourselves, without what may be a token. */
  public static String text(String message) {
    Matcher urls = URL.matcher(message);
    StringBuilder shown = new StringBuilder();
    int from = 0;
    while (urls.find()) {
      // Our messages put a colon between a URL and the reason.
      int end = urls.group().endsWith(":") ? urls.end() - 1 : urls.end();
      shown.append(words(message.substring(from, urls.start())));
      shown.append(url(message.substring(urls.start(), end)));
      from = end;
    }
    return shown.append(words(message.substring(from))).toString();
  }

  /** Eight digits by which two viewers can tell whether they have the same swarm id. */
  public static String fingerprint(String swarmId) {
    byte[] hash = Dialect.V2_3.infoHash(swarmId).getBytes(UTF_8);
    return swarmId.isEmpty()
        ? ""
        : HexFormat.of().formatHex(Base64.getDecoder().decode(hash), 0, 4);
  }

  /** Whether a swarm id is a URL of which some part looks as if it were made for one viewer. */
  static boolean mayHoldToken(String swarmId) {
    return URL.matcher(swarmId).lookingAt()
        && Arrays.stream(swarmId.split("/")).skip(3).anyMatch(Tokens::looksSecret);
  }

  private static String words(String text) {
    return String.join(
        " ",
        Arrays.stream(text.split(" ", -1))
            .map(word -> Tokens.looksSecret(word) ? HIDDEN : word)
            .toList());
  }
}
