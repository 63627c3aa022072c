package dev.segswarm.transport;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A TURN relay and its credentials, which neither {@link #toString} nor any error shows. */
public final class TurnServer {
  private static final Pattern WITH_CREDENTIALS =
      Pattern.compile("(?i)(turns?:)(?://)?([^:]*):(.*)@([^@]*)");

  private final String url;
  private final String username;
  private final String password;

  private TurnServer(String url, String username, String password) {
    this.url = url;
    this.username = username;
    this.password = password;
  }

  /**
   * A server at {@code turn:HOST[:PORT][?transport=udp|tcp]}, or {@code turns:…} for TLS.
   *
   * @throws IllegalArgumentException if the URL is malformed or a credential is empty
   */
  public static TurnServer of(String url, String username, String password) {
    String checked = IceUrls.turn(url);
    if (username.isEmpty() || password.isEmpty()) {
      throw new IllegalArgumentException(
          "the TURN server " + checked + " needs a user name and a password");
    }
    return new TurnServer(checked, username, password);
  }

  /**
   * Reads {@code turn:USER:PASSWORD@HOST[:PORT][?transport=udp|tcp]}. The credentials are
   * percent-decoded, so a colon in the user name is {@code %3A} and a percent sign is {@code %25}.
   *
   * @throws IllegalArgumentException if the text has another form
   */
  public static TurnServer parse(String urlWithCredentials) {
    Matcher parts = WITH_CREDENTIALS.matcher(urlWithCredentials.strip());
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "a TURN server must be written turn:USER:PASSWORD@HOST[:PORT][?transport=tcp]");
    }
    return of(parts.group(1) + parts.group(4), decode(parts.group(2)), decode(parts.group(3)));
  }

  /** The server's URL, without credentials. */
  public String url() {
    return url;
  }

  /** The user name. */
  public String username() {
    return username;
  }

  /** The password. */
  public String password() {
    return password;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TurnServer that
        && url.equals(that.url)
        && username.equals(that.username)
        && password.equals(that.password);
  }

  @Override
  public int hashCode() {
    return Objects.hash(url, username, password);
  }

  /** The URL alone. */
  @Override
  public String toString() {
    return url;
  }

  private static String decode(String credential) {
    try {
      // Time-limited passwords are Base64, where a plus sign is no space.
      return URLDecoder.decode(credential.replace("+", "%2B"), StandardCharsets.UTF_8);
    } catch (IllegalArgumentException e) {
      // The cause is left out because it quotes the credential.
      throw new IllegalArgumentException("a percent sign in TURN credentials must be written %25");
    }
  }
}
