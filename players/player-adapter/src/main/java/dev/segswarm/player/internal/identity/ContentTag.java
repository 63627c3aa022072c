package dev.segswarm.player.internal.identity;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.Segment;
import dev.segswarm.manifest.internal.model.Key;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Span;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Computes {@link Segment#contentTag} for the segments of one manifest. The tag goes to peers, so
 * hosts, folders and queries stay out of it. A file name may hold a token too, so it counts only
 * with 8 bits of its letters and the last three digits of its last number.
 */
public final class ContentTag {
  private static final Pattern SEPARATORS = Pattern.compile("[^A-Za-z0-9]+");
  private static final int COUNTER_LIMIT = 1000;

  /** A word that the manifest's own name or query repeats may be a session's id. */
  private final Set<String> sessionWords = new HashSet<>();

  private final boolean hls;
  private final boolean parts;

  public ContentTag(Manifest manifest, boolean parts) {
    this.parts = parts;
    String url = manifest.url();
    sessionWords.addAll(
        Arrays.asList(SEPARATORS.split(url.substring(Urls.folder(url).length()), -1)));
    // One or two characters are more likely a segment's own number.
    sessionWords.removeIf(word -> word.length() < 2 || word.matches("\\d\\d"));
    hls = manifest.kind().isHls();
  }

  /** A number from 1 to 2^32. */
  public long of(MediaSegment segment) {
    Instant date = segment.dateTime();
    // HLS times count from each viewer's first reading. The duration of a hinted part is not known,
    // nor that of a DASH or Smooth Streaming segment that is asked for before it is listed.
    long timing = parts ? 0 : hls ? segment.duration().toMillis() : segment.start().toMillis();
    String text =
        nameOf(segment.url())
            + rangeOf(segment)
            + encryptionOf(segment)
            + (segment.init() == null ? " " : " init ")
            + timing
            + (date == null ? "" : " " + date.getEpochSecond());
    return Integer.toUnsignedLong(fnv1a(text)) + 1;
  }

  /** The byte range as text; empty without one. */
  public static String rangeOf(MediaSegment segment) {
    Span range = segment.range();
    return range == null ? "" : "@" + range.offset() + "+" + range.length();
  }

  /** How the segment is encrypted, as text without the key's URL; empty if it is not. */
  public static String encryptionOf(MediaSegment segment) {
    StringBuilder text = new StringBuilder();
    for (Key key : segment.keys()) {
      text.append(' ').append(key.method()).append(',').append(key.iv() == null ? "" : key.iv());
    }
    return text.toString();
  }

  private String nameOf(String url) {
    String name = Urls.mediaName(url).split(";", -1)[0];
    String stem = name.substring(0, name.length() - Urls.extension(name).length());
    StringBuilder letters = new StringBuilder();
    int counter = 0;
    for (String word : SEPARATORS.split(stem, -1)) {
      if (sessionWords.contains(word) || Redaction.looksSecret(word)) {
        continue;
      }
      boolean inNumber = false;
      for (char c : word.toCharArray()) {
        if (c > '9') {
          letters.append(c);
        } else {
          counter = ((inNumber ? counter : 0) * 10 + c - '0') % COUNTER_LIMIT;
        }
        inNumber = c <= '9';
      }
    }
    return (fnv1a(letters.toString()) & 0xff) + "/" + counter;
  }

  private static int fnv1a(String text) {
    int hash = 0x811c9dc5;
    for (int i = 0; i < text.length(); i++) {
      hash = (hash ^ text.charAt(i)) * 0x01000193;
    }
    return hash;
  }
}
