package dev.segswarm.trackerserver.internal.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Makes credentials in the scheme of coturn's {@code use-auth-secret}: the user name starts with
 * the time at which it expires, and the password is its HMAC under a secret that the relay shares.
 */
public final class TurnCredentials {
  private static final Pattern URL =
      Pattern.compile(
          "turns?:([\\w.-]+|\\[[\\p{XDigit}:.]+])(:\\d{1,5})?(\\?transport=(udp|tcp))?");

  private final List<String> urls;
  private final SecretKeySpec secret;
  private final Duration lifetime;

  public TurnCredentials(List<String> urls, String secret, Duration lifetime) {
    if (urls.isEmpty() || !urls.stream().allMatch(url -> URL.matcher(url).matches())) {
      throw new IllegalArgumentException(
          "A TURN server must be written turn:HOST[:PORT][?transport=udp|tcp], or with turns:");
    }
    if (secret.isEmpty()) {
      throw new IllegalArgumentException("The TURN servers' secret must not be empty");
    }
    this.urls = List.copyOf(urls);
    this.secret = new SecretKeySpec(secret.getBytes(UTF_8), "HmacSHA1");
    this.lifetime = lifetime;
  }

  public Duration lifetime() {
    return lifetime;
  }

  /** New credentials, in the fields of a browser's {@code RTCIceServer}. */
  public Map<String, Object> issue(long nowMillis) {
    // coturn's quotas go by what follows the colon, so each viewer gets its own.
    String user =
        (nowMillis + lifetime.toMillis()) / 1000
            + (":" + Long.toHexString(ThreadLocalRandom.current().nextLong()));
    try {
      Mac mac = Mac.getInstance(secret.getAlgorithm());
      mac.init(secret);
      String password = Base64.getEncoder().encodeToString(mac.doFinal(user.getBytes(UTF_8)));
      return Map.of("urls", urls, "username", user, "credential", password);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("Every Java platform has HmacSHA1", e);
    }
  }
}
