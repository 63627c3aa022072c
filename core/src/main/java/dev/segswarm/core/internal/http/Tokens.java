package dev.segswarm.core.internal.http;

import java.util.regex.Pattern;

/** Tells the tokens that some CDNs put in a path from ordinary names, by their look. */
public final class Tokens {
  private static final Pattern RUN = Pattern.compile("[A-Za-z0-9]{16,}");
  private static final Pattern UUID =
      Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
  private static final Pattern CREDENTIAL =
      Pattern.compile(
          "(?i)(token|hmac|hdntl?|hdnts|signature|sig|session(id)?|auth|key|exp(ires)?)(=|%3D)");

  private Tokens() {}

  public static boolean looksSecret(String word) {
    return CREDENTIAL.matcher(word).find()
        || UUID.matcher(word).find()
        || RUN.matcher(word).results().anyMatch(run -> changesOfKind(run.group()) >= 4);
  }

  /** Names have a number or two in them; in random text, letters and digits keep alternating. */
  private static int changesOfKind(String run) {
    int changes = 0;
    for (int i = 1; i < run.length(); i++) {
      changes += Character.isDigit(run.charAt(i)) == Character.isDigit(run.charAt(i - 1)) ? 0 : 1;
    }
    return changes;
  }
}
