package dev.segswarm.manifest.internal.model;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import dev.segswarm.common.internal.Hex;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a DASH or Smooth Streaming manifest gives one DRM system.
 *
 * @param scheme such as {@code cenc} or {@code cbcs}; empty if not stated
 * @param pssh a whole {@code pssh} box in base 64, or empty
 * @param licenseUrl empty if not stated
 */
public record DrmSystem(UUID id, String scheme, List<UUID> keyIds, String pssh, String licenseUrl) {
  /** The W3C's id for data that belongs to no system in particular. */
  public static final UUID COMMON = new UUID(0x1077efecc0b24d02L, 0xace33c1e52e2fb4bL);

  private static final int ID_BYTES = 16;

  /** A box's size, type, version and flags, the system's id, and a count or a length. */
  private static final int BOX_HEADER = 32;

  private static final Pattern PLAYREADY_KEY =
      Pattern.compile("(?:<KID>|<KID [^<>]{0,200}VALUE=\")([A-Za-z0-9+/]{22}==)");

  /**
   * Gathers a system's data. What is malformed is left out.
   *
   * @param box a {@code pssh} box in base 64, or empty
   * @param header what such a box would hold, such as a PlayReady object, in base 64; or empty
   */
  public static DrmSystem of(
      UUID id, String scheme, List<UUID> keyIds, String box, String header, String licenseUrl) {
    byte[] pssh = decode(box);
    byte[] data = decode(header);
    if (pssh.length < BOX_HEADER) {
      pssh = data.length == 0 ? data : box(id, data);
    }
    List<UUID> keys = new ArrayList<>(keyIds);
    keys.addAll(keysInBox(pssh));
    keys.addAll(playReadyKeys(pssh));
    return new DrmSystem(
        id,
        scheme,
        keys.stream().distinct().toList(),
        Base64.getEncoder().encodeToString(pssh),
        licenseUrl);
  }

  /** An id with or without dashes and braces, or null if the text is none. */
  public static @Nullable UUID parseId(String written) {
    byte[] bytes = Hex.parse(written.replaceAll("[-{}\\s]", ""));
    return bytes == null || bytes.length != ID_BYTES ? null : idAt(ByteBuffer.wrap(bytes), 0);
  }

  private static byte[] box(UUID id, byte[] data) {
    return ByteBuffer.allocate(BOX_HEADER + data.length)
        .putInt(BOX_HEADER + data.length)
        .put("pssh".getBytes(US_ASCII))
        .putInt(0)
        .putLong(id.getMostSignificantBits())
        .putLong(id.getLeastSignificantBits())
        .putInt(data.length)
        .put(data)
        .array();
  }

  /** From version 1 on, the box lists its keys. */
  private static List<UUID> keysInBox(byte[] pssh) {
    List<UUID> keys = new ArrayList<>();
    ByteBuffer box = ByteBuffer.wrap(pssh);
    int count = pssh.length >= BOX_HEADER && pssh[8] > 0 ? box.getInt(BOX_HEADER - 4) : 0;
    for (int at = BOX_HEADER; keys.size() < count && at + ID_BYTES <= pssh.length; at += ID_BYTES) {
      keys.add(idAt(box, at));
    }
    return keys;
  }

  /** PlayReady's header is XML in UTF-16, and has the first three fields of an id little-endian. */
  private static List<UUID> playReadyKeys(byte[] pssh) {
    List<UUID> keys = new ArrayList<>();
    for (Matcher key = PLAYREADY_KEY.matcher(new String(pssh, UTF_16LE)); key.find(); ) {
      ByteBuffer id = ByteBuffer.wrap(decode(key.group(1)));
      id.putInt(0, Integer.reverseBytes(id.getInt(0)));
      id.putShort(4, Short.reverseBytes(id.getShort(4)));
      id.putShort(6, Short.reverseBytes(id.getShort(6)));
      keys.add(idAt(id, 0));
    }
    return keys;
  }

  private static UUID idAt(ByteBuffer bytes, int at) {
    return new UUID(bytes.getLong(at), bytes.getLong(at + Long.BYTES));
  }

  private static byte[] decode(String base64) {
    try {
      return Base64.getDecoder().decode(base64.replaceAll("\\s", ""));
    } catch (IllegalArgumentException malformed) {
      return new byte[0];
    }
  }
}
