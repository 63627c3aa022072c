package dev.segswarm.trackerserver.internal.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSVerifier;
import com.nimbusds.jose.crypto.ECDSAVerifier;
import com.nimbusds.jose.crypto.MACVerifier;
import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.segswarm.common.internal.ChosenNames;
import dev.segswarm.common.internal.TextDecoder;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.interfaces.ECPublicKey;
import java.security.interfaces.RSAPublicKey;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.X509EncodedKeySpec;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Date;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The keys that viewers' tokens (JWT, RFC 7519) are signed with. Several allow a rotation. */
public final class TokenKeys {
  private static final Pattern PUBLIC_KEY =
      Pattern.compile("-----BEGIN PUBLIC KEY-----(.*?)-----END PUBLIC KEY-----", Pattern.DOTALL);

  /** RFC 7518 demands a secret as long as the hash. */
  private static final int SHORTEST_SECRET = 32;

  /** Several times a token with an RSA signature. */
  private static final int LONGEST_TOKEN = 4096;

  /** The issuer's clock may be this far ahead, so that a token that was just made is valid. */
  private static final long CLOCK_LEAD_MILLIS = 60_000;

  private final List<JWSVerifier> verifiers;

  private TokenKeys(List<JWSVerifier> verifiers) {
    this.verifiers = verifiers;
  }

  /**
   * Reads RSA or EC public keys in PEM form, or else a shared secret from each line.
   *
   * @param file names the text's source in errors
   */
  public static TokenKeys parse(String text, Object file) throws IOException {
    List<JWSVerifier> verifiers = new ArrayList<>();
    // A public key that was taken for a secret would let anyone make tokens.
    if (text.contains("-----") || text.strip().matches("(?s)(\\{|ssh-|ecdsa-).*")) {
      for (Matcher key = PUBLIC_KEY.matcher(text); key.find(); ) {
        verifiers.add(publicKey(key.group(1), file));
      }
    } else {
      for (String line : text.lines().map(TextDecoder::trim).toList()) {
        if (!line.isEmpty()) {
          verifiers.add(secret(line, file));
        }
      }
    }
    if (verifiers.isEmpty()) {
      throw new IOException(
          file + " holds neither a secret nor a block that starts -----BEGIN PUBLIC KEY-----");
    }
    return new TokenKeys(verifiers);
  }

  /**
   * Checks a token.
   *
   * @throws IllegalArgumentException with a reason for the client, which never quotes the token
   */
  public Grant verify(String token, long nowMillis) {
    JWTClaimsSet claims = signedClaims(token);
    Date expiry = claims.getExpirationTime();
    Date start = claims.getNotBeforeTime();
    if (expiry == null) {
      throw new IllegalArgumentException("the token has no exp claim");
    }
    if (expiry.getTime() <= nowMillis) {
      throw new IllegalArgumentException("the token has expired");
    }
    if (start != null && start.getTime() > nowMillis + CLOCK_LEAD_MILLIS) {
      throw new IllegalArgumentException("the token is not valid yet");
    }
    try {
      List<String> streams =
          claims.getClaim("stream") instanceof String one
              ? List.of(one)
              : claims.getStringListClaim("stream");
      if (streams == null || streams.isEmpty()) {
        throw new IllegalArgumentException("the token has no stream claim");
      }
      String group = claims.getStringClaim("group");
      boolean groupOnly = Boolean.TRUE.equals(claims.getBooleanClaim("group_only"));
      if (group != null || groupOnly) {
        ChosenNames.require("the token's group", group);
      }
      return new Grant(streams, group, groupOnly, expiry.getTime());
    } catch (ParseException e) {
      throw new IllegalArgumentException(
          "the token's stream, group or group_only is of the wrong type", e);
    }
  }

  private JWTClaimsSet signedClaims(String token) {
    if (token.length() > LONGEST_TOKEN) {
      throw new IllegalArgumentException("the token is over " + LONGEST_TOKEN + " characters");
    }
    try {
      SignedJWT jwt = SignedJWT.parse(token);
      for (JWSVerifier key : verifiers) {
        if (key.supportedJWSAlgorithms().contains(jwt.getHeader().getAlgorithm())
            && jwt.verify(key)) {
          return jwt.getJWTClaimsSet();
        }
      }
    } catch (ParseException | JOSEException | RuntimeException e) {
      throw new IllegalArgumentException("the token is not a signed JWT", e);
    }
    throw new IllegalArgumentException("the token's signature fits none of the tracker's keys");
  }

  private static JWSVerifier secret(String line, Object file) throws IOException {
    try {
      return new MACVerifier(line.getBytes(UTF_8));
    } catch (JOSEException e) {
      throw new IOException(
          file + " holds a secret of less than " + SHORTEST_SECRET + " characters", e);
    }
  }

  private static JWSVerifier publicKey(String base64, Object file) throws IOException {
    try {
      var spec = new X509EncodedKeySpec(Base64.getMimeDecoder().decode(base64));
      try {
        return new ECDSAVerifier((ECPublicKey) KeyFactory.getInstance("EC").generatePublic(spec));
      } catch (InvalidKeySpecException notEc) {
        return new RSASSAVerifier(
            (RSAPublicKey) KeyFactory.getInstance("RSA").generatePublic(spec));
      }
    } catch (GeneralSecurityException | JOSEException | IllegalArgumentException e) {
      throw new IOException(file + " holds a public key that is damaged, or neither RSA nor EC", e);
    }
  }
}
