package dev.segswarm.common.internal;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Takes secrets out of URLs and messages before they are shown. What the user reads, in a log or an
 * error, keeps the folders that look harmless. What is made to be passed on, a page or a report,
 * keeps none.
 */
public final class Redaction {
  private static final String HIDDEN = "...";
  private static final int LONGEST_URL = 300;
  private static final Pattern URL = Pattern.compile("[A-Za-z]{1,20}://[^\\s'\"]+");
  private static final Pattern RUN = Pattern.compile("[A-Za-z0-9]{16,}");
  private static final Pattern UUID =
      Pattern.compile("[0-9A-Fa-f]{8}(-[0-9A-Fa-f]{4}){3}-[0-9A-Fa-f]{12}");
  private static final Pattern CREDENTIAL =
      Pattern.compile(
          "(token|hmac|hdntl?|hdnts|signature|sig|session(id)?|auth|key|exp(ires)?)(=|%3D)",
          Pattern.CASE_INSENSITIVE);

  private Redaction() {}

  /** A short URL without user, password, query, or any part of the path that looks like a token. */
  public static String url(String url) {
    return redact(url, false);
  }

  /** As {@link #url}, but without any folder, since a short token looks like a name. */
  public static String urlForReport(String url) {
    return redact(url, true);
  }

  /** A message with {@link #url} applied to each URL in it. */
  public static String text(String message) {
    return replace(message, false, words -> words);
  }

  /** A message with {@link #urlForReport} applied, and without words that look like tokens. */
  public static String textForReport(String message) {
    return replace(
        message,
        true,
        words ->
            Arrays.stream(words.split(" ", -1))
                .map(Redaction::unlessSecret)
                .collect(Collectors.joining(" ")));
  }

  /** Whether the text is a URL of which some part looks as if it were made for one viewer. */
  public static boolean mayHoldToken(String text) {
    return URL.matcher(text).lookingAt()
        && Arrays.stream(text.split("/")).skip(3).anyMatch(Redaction::looksSecret);
  }

  private static String redact(String url, boolean forReport) {
    String plain = Urls.withoutQuery(url.strip());
    int pathStart = Urls.pathStart(plain);
    int hostStart = Urls.schemeEnd(plain) + 2;
    if (pathStart < hostStart) {
      return printable(hideTokens(plain));
    }
    String host =
        plain.substring(Math.max(hostStart, plain.lastIndexOf('@', pathStart - 1) + 1), pathStart);
    // A password with a raw '/', '?' or '#' looks like a host with a port that is no number.
    if (url.contains("@") && !host.startsWith("[") && !host.matches("[^:]*(:[0-9]*)?")) {
      return plain.substring(0, hostStart) + HIDDEN;
    }
    String path = plain.substring(pathStart);
    return printable(
        plain.substring(0, hostStart) + host + (forReport ? fileOnly(path) : hideTokens(path)));
  }

  private static String hideTokens(String path) {
    return Arrays.stream(path.split("/", -1))
        .map(Redaction::unlessSecret)
        .collect(Collectors.joining("/"));
  }

  private static String fileOnly(String path) {
    int slash = path.lastIndexOf('/');
    if (slash < 0) {
      return path;
    }
    String file = unlessSecret(path.substring(slash + 1).split(";", -1)[0]);
    return (slash == 0 || file.equals(HIDDEN) ? "/" : "/" + HIDDEN + "/") + file;
  }

  private static String printable(String text) {
    StringBuilder shown = new StringBuilder();
    int at = 0;
    for (int count = 0; at < text.length() && count < LONGEST_URL; count++) {
      int c = text.codePointAt(at);
      shown.appendCodePoint(Character.isISOControl(c) ? '?' : c);
      at += Character.charCount(c);
    }
    return at < text.length() ? shown + HIDDEN : shown.toString();
  }

  private static String replace(String message, boolean forReport, UnaryOperator<String> words) {
    Matcher urls = URL.matcher(message);
    StringBuilder shown = new StringBuilder();
    int from = 0;
    while (urls.find()) {
      // Our messages put a colon between a URL and the reason.
      int end = urls.group().endsWith(":") ? urls.end() - 1 : urls.end();
      shown.append(words.apply(message.substring(from, urls.start())));
      shown.append(redact(message.substring(urls.start(), end), forReport));
      from = end;
    }
    return shown.append(words.apply(message.substring(from))).toString();
  }

  private static String unlessSecret(String word) {
    return looksSecret(word) ? HIDDEN : word;
  }

  /** Whether a word of a URL looks like a token. */
  public static boolean looksSecret(String word) {
    for (Matcher run = RUN.matcher(word); run.find(); ) {
      if (looksRandom(run.group())) {
        return true;
      }
    }
    return CREDENTIAL.matcher(word).find() || UUID.matcher(word).find();
  }

  /** A name holds a number or two, while in random text letters and digits keep alternating. */
  private static boolean looksRandom(String run) {
    int changes = 0;
    for (int i = 1; i < run.length(); i++) {
      changes += (run.charAt(i) <= '9') == (run.charAt(i - 1) <= '9') ? 0 : 1;
    }
    return changes >= 4;
  }
}
