package dev.segswarm.trackerserver;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.time.Instant;
import java.util.Base64;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Makes JWTs with no code that the tracker uses. Single quotes in claims stand for double ones. */
final class Tokens {
  static final String SECRET = "0123456789abcdef0123456789abcdef";

  private Tokens() {}

  /** With HS256, good for some seconds from now. */
  static String valid(String claims, long seconds) {
    return hs256(SECRET, expiring(claims, seconds));
  }

  static String expiring(String claims, long seconds) {
    return "{'exp':" + (Instant.now().getEpochSecond() + seconds) + "," + claims + "}";
  }

  static String hs256(String secret, String claims) {
    String signed = unsigned("HS256", claims);
    return signed + "." + encode(hmac("HmacSHA256", secret, signed));
  }

  static String signed(PrivateKey key, String claims) throws GeneralSecurityException {
    boolean rsa = key.getAlgorithm().equals("RSA");
    String signed = unsigned(rsa ? "RS256" : "ES256", claims);
    Signature signer =
        Signature.getInstance(rsa ? "SHA256withRSA" : "SHA256withECDSAinP1363Format");
    signer.initSign(key);
    signer.update(signed.getBytes(UTF_8));
    return signed + "." + encode(signer.sign());
  }

  static String unsigned(String algorithm, String claims) {
    return Stream.of("{'alg':'" + algorithm + "'}", claims)
        .map(part -> encode(part.replace('\'', '"').getBytes(UTF_8)))
        .collect(Collectors.joining("."));
  }

  static byte[] hmac(String algorithm, String secret, String text) {
    try {
      Mac mac = Mac.getInstance(algorithm);
      mac.init(new SecretKeySpec(secret.getBytes(UTF_8), algorithm));
      return mac.doFinal(text.getBytes(UTF_8));
    } catch (GeneralSecurityException e) {
      throw new AssertionError(e);
    }
  }

  private static String encode(byte[] bytes) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
  }
}
