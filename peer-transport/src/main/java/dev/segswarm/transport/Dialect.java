package dev.segswarm.transport;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;

/** A generation of P2P Media Loader's protocol. Each has swarms of its own. */
public enum Dialect {
  /** Version 0.6, with JSON commands. */
  V0_6("0.6"),
  /** Versions 2.0 to 2.2, which name a rendition by its position. */
  V2_2("2.2"),
  /** Version 2.3, which names a rendition by its properties. */
  V2_3("2.3");

  private final String version;

  Dialect(String version) {
    this.version = version;
  }

  /** The dialect of a version such as {@code 2.3}. */
  public static Dialect of(String version) {
    for (Dialect dialect : values()) {
      if (dialect.version.equals(version.strip())) {
        return dialect;
      }
    }
    throw new IllegalArgumentException("unknown dialect '" + version + "'; use 0.6, 2.2 or 2.3");
  }

  /** What trackers call the swarm: 20 bytes, each as one character from U+0000 to U+00FF. */
  public String infoHash(String streamSwarmId) {
    return switch (this) {
      case V0_6 -> new String(digest("SHA-1", "2" + streamSwarmId), StandardCharsets.ISO_8859_1);
      case V2_2 -> base64(digest("MD5", streamSwarmId), 1);
      case V2_3 -> base64(digest("SHA-1", streamSwarmId), 0);
    };
  }

  /** The version, such as {@code 2.3}. */
  @Override
  public String toString() {
    return version;
  }

  private static String base64(byte[] digest, int from) {
    return Base64.getEncoder().encodeToString(Arrays.copyOfRange(digest, from, from + 15));
  }

  private static byte[] digest(String algorithm, String text) {
    try {
      return MessageDigest.getInstance(algorithm).digest(text.getBytes(StandardCharsets.UTF_8));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this JVM lacks " + algorithm, e);
    }
  }
}
