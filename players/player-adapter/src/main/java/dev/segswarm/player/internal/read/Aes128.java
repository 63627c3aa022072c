package dev.segswarm.player.internal.read;

import dev.segswarm.common.internal.Hex;
import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoadException.Code;
import dev.segswarm.manifest.internal.model.Key;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.storage.SegmentBytes;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** HLS's encryption of whole segments (RFC 8216, 4.3.2.4). Any thread may use this. */
final class Aes128 {
  private static final int BLOCK = 16;
  private static final String INLINE = ";base64,";

  private Aes128() {}

  /** The keys that a segment and its initialization segment need. */
  static List<Key> keysOf(MediaSegment segment) throws LoadException {
    return Stream.of(choose(segment.keys(), segment), choose(segment.initKeys(), segment))
        .filter(Objects::nonNull)
        .distinct()
        .toList();
  }

  /** The bytes of a key that the playlist holds as a {@code data:} URL; else null. */
  static @Nullable SegmentBytes inlineKey(Key key) throws LoadException {
    if (!key.url().regionMatches(true, 0, "data:", 0, 5)) {
      return null;
    }
    try {
      String base64 = key.url().substring(key.url().indexOf(INLINE) + INLINE.length());
      return SegmentBytes.wrap(Base64.getDecoder().decode(base64));
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      throw new LoadException(Code.MANIFEST, "data:", "the key in the playlist is not in base 64");
    }
  }

  static SegmentBytes clearMedia(Loaded loaded) throws LoadException {
    MediaSegment segment = loaded.step().segment();
    return decrypt(loaded.media(), choose(segment.keys(), segment), segment.number(), loaded);
  }

  static SegmentBytes clearInit(Loaded loaded) throws LoadException {
    MediaSegment segment = loaded.step().segment();
    // Some packagers write the key before the map although they leave the map's file clear.
    return Boxes.startsWith(loaded.init(), "ftyp") || loaded.init().size() == 0
        ? loaded.init()
        : decrypt(loaded.init(), choose(segment.initKeys(), segment), 0, loaded);
  }

  /** Null if the file is clear, or if only its samples are encrypted, which is left to decoders. */
  private static @Nullable Key choose(List<Key> keys, MediaSegment segment) throws LoadException {
    List<Key> whole = keys.stream().filter(Key::encryptsWholeFiles).toList();
    for (Key key : whole) {
      if (key.method().equalsIgnoreCase("AES-128") && key.format().equals("identity")) {
        return key;
      }
    }
    if (whole.isEmpty()) {
      return null;
    }
    Key key = whole.get(0);
    throw failure(
        Code.REFUSED,
        segment,
        "its method is "
            + key.method()
            + " and its key format "
            + key.format()
            + ", but a reader knows only AES-128 with the format identity",
        null);
  }

  private static SegmentBytes decrypt(
      SegmentBytes data, @Nullable Key key, long sequence, Loaded loaded) throws LoadException {
    if (key == null) {
      return data;
    }
    MediaSegment segment = loaded.step().segment();
    byte[] secret = Objects.requireNonNull(loaded.keys().get(key)).toArray();
    if (secret.length != BLOCK) {
      String why = "its key has " + secret.length + " bytes instead of 16";
      throw failure(Code.VALIDATION, segment, why, null);
    }
    byte[] iv = iv(key.iv(), sequence);
    if (iv == null) {
      throw failure(Code.MANIFEST, segment, "its IV is not a 128-bit hexadecimal number", null);
    }
    try {
      Cipher cipher = Cipher.getInstance("AES/CBC/PKCS5Padding");
      cipher.init(Cipher.DECRYPT_MODE, new SecretKeySpec(secret, "AES"), new IvParameterSpec(iv));
      return SegmentBytes.wrap(cipher.doFinal(data.toArray()));
    } catch (GeneralSecurityException e) {
      throw failure(Code.VALIDATION, segment, "its key is wrong, or it is damaged", e);
    }
  }

  private static byte @Nullable [] iv(@Nullable String written, long sequence) {
    if (written == null) {
      return ByteBuffer.allocate(BLOCK).putLong(Long.BYTES, sequence).array();
    }
    String digits = written.regionMatches(true, 0, "0x", 0, 2) ? written.substring(2) : written;
    int padding = 2 * BLOCK - digits.length();
    return padding < 0 ? null : Hex.parse("0".repeat(padding) + digits);
  }

  private static LoadException failure(
      Code code, MediaSegment segment, String why, @Nullable Throwable cause) {
    String message = Redaction.url(segment.url()) + " cannot be decrypted: " + why;
    return new LoadException(code, segment.url(), 0, message, cause);
  }
}
