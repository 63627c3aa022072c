package dev.segswarm.gateway.internal.play;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Puts an origin's URL into a local one, where nobody else can read or forge it. So the gateway
 * needs no table of what its manifests have named. The same text always gives the same token: its
 * HMAC is the counter's start, as in SIV. Any thread may use this.
 */
final class Seal {
  private static final int TAG_BYTES = 16;

  private record Keys(Mac mac, Cipher cipher, SecretKeySpec secret) {}

  private @Nullable Keys keys;

  /** A name for a text. */
  String digest(String text) {
    return HexFormat.of().formatHex(tag("", text.getBytes(UTF_8)), 0, TAG_BYTES / 2);
  }

  /** A token that opens only in the same scope. */
  String close(String scope, String text) {
    byte[] plain = text.getBytes(UTF_8);
    byte[] tag = tag(scope, plain);
    ByteBuffer token = ByteBuffer.allocate(TAG_BYTES + plain.length).put(tag).put(xor(tag, plain));
    return Base64.getUrlEncoder().withoutPadding().encodeToString(token.array());
  }

  /** The text, or null unless this seal made the token for that scope. */
  @Nullable String open(String scope, String token) {
    byte[] bytes;
    try {
      bytes = Base64.getUrlDecoder().decode(token);
    } catch (IllegalArgumentException notBase64) {
      return null;
    }
    if (bytes.length <= TAG_BYTES) {
      return null;
    }
    byte[] tag = Arrays.copyOf(bytes, TAG_BYTES);
    byte[] plain = xor(tag, Arrays.copyOfRange(bytes, TAG_BYTES, bytes.length));
    return MessageDigest.isEqual(tag, tag(scope, plain)) ? new String(plain, UTF_8) : null;
  }

  private synchronized byte[] tag(String scope, byte[] plain) {
    Mac mac = keys().mac;
    mac.update((scope + "\n").getBytes(UTF_8));
    return Arrays.copyOf(mac.doFinal(plain), TAG_BYTES);
  }

  private synchronized byte[] xor(byte[] tag, byte[] bytes) {
    try {
      keys().cipher.init(Cipher.ENCRYPT_MODE, keys().secret, new IvParameterSpec(tag));
      return keys().cipher.doFinal(bytes);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES failed", e);
    }
  }

  /** Made late, since many streams never need them and the providers are slow to load. */
  private Keys keys() {
    if (keys == null) {
      byte[] random = new byte[48];
      new SecureRandom().nextBytes(random);
      try {
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(random, 0, 32, "HmacSHA256"));
        Cipher cipher = Cipher.getInstance("AES/CTR/NoPadding");
        keys = new Keys(mac, cipher, new SecretKeySpec(random, 32, 16, "AES"));
      } catch (GeneralSecurityException e) {
        throw new IllegalStateException("this Java has no AES or HMAC", e);
      }
    }
    return keys;
  }
}
