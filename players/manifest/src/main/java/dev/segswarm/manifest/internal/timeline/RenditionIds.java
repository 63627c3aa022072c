package dev.segswarm.manifest.internal.timeline;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.common.internal.Hex;
import dev.segswarm.manifest.internal.text.Edits;
import dev.segswarm.manifest.internal.xml.XmlElement;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Gives the renditions of one MPD or Smooth Streaming manifest ids that outlast a refresh. */
public final class RenditionIds {
  private static final String ATTRIBUTE = "segswarmId";
  private static final Pattern WELL_FORMED = Pattern.compile("r\\p{XDigit}{12}-\\d{1,9}");

  private final Map<String, Integer> uses = new HashMap<>();
  private final Set<String> given = new HashSet<>();

  /** The id for an element, from what names it in the manifest. Namesakes are counted. */
  public String next(XmlElement element, String name) {
    String pinned = element.text(ATTRIBUTE);
    if (WELL_FORMED.matcher(pinned).matches() && given.add(pinned)) {
      return pinned;
    }
    String plain = "r" + digest(name);
    String id = plain;
    while (!given.add(id)) {
      id = plain + "-" + uses.merge(plain, 1, Integer::sum);
    }
    return id;
  }

  /** Writes a counted id into its element, so that it stays when its namesakes are filtered out. */
  public static void pin(XmlElement element, String id, Edits edits) {
    if (id.contains("-")) {
      element.set(edits, ATTRIBUTE, id);
    }
  }

  /** Twelve hexadecimal digits. */
  private static String digest(String name) {
    try {
      byte[] hash = MessageDigest.getInstance("SHA-256").digest(name.getBytes(UTF_8));
      return Hex.of(Arrays.copyOf(hash, 6));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this JVM lacks SHA-256", e);
    }
  }
}
