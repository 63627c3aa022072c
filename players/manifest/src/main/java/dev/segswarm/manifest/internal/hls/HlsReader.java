package dev.segswarm.manifest.internal.hls;

import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.ReadContext;
import dev.segswarm.manifest.internal.text.Footprint;
import dev.segswarm.manifest.internal.text.Refusals;

/** Reads master and media playlists. */
public final class HlsReader {
  private static final String HEADER = "#EXTM3U";
  private static final int LONGEST_PREAMBLE = 4096;

  private HlsReader() {}

  /** Whether a text that is not XML is a playlist. Comments may come first, or no header at all. */
  public static boolean recognizes(String text) {
    String head = text.substring(0, Math.min(text.length(), LONGEST_PREAMBLE));
    return head.lines()
        .map(String::strip)
        .anyMatch(l -> l.startsWith(HEADER) || l.startsWith("#EXT-X-") || l.startsWith("#EXTINF:"));
  }

  public static Manifest read(String source, ReadContext context) throws ManifestException {
    String text = headerFirst(withLineFeeds(source));
    boolean master = false;
    boolean media = false;
    boolean session = false;
    boolean timed = false;
    boolean delta = false;
    boolean indented = false;
    int uris = 0;
    for (Lines lines = new Lines(text); !media && lines.advance(); ) {
      indented |= lines.isIndented();
      if (lines.isUri()) {
        uris++;
      } else if (lines.startsWith("#EXTINF")) {
        media = true;
      } else {
        delta |= lines.startsWith("#EXT-X-SKIP:");
        session |=
            lines.startsWith("#EXT-X-SESSION-") || lines.startsWith("#EXT-X-CONTENT-STEERING");
        timed |= lines.startsWith("#EXT-X-TARGETDURATION");
        master |= MasterParser.namesRendition(lines);
      }
    }
    // With neither variants nor segments, the tags that only one kind may have decide.
    master |= session && !timed && uris == 0;
    if (master && !media) {
      Footprint.checkPlaylist(text, context.url(), context.limits());
      return new MasterParser(indented ? unindented(text) : text, context).parse();
    }
    Refusals.checkSegments(uris, context.limits());
    if (delta && context.previous() instanceof MediaPlaylist previous) {
      String merged = DeltaUpdate.merge(text, previous);
      Refusals.checkSize(merged.length(), context.limits());
      MediaPlaylist whole = parseMedia(merged, context);
      if (DeltaUpdate.fits(whole, previous)) {
        return whole;
      }
    }
    return parseMedia(text, context);
  }

  private static MediaPlaylist parseMedia(String text, ReadContext context)
      throws ManifestException {
    Footprint.checkPlaylist(text, context.url(), context.limits());
    MediaParser parser = new MediaParser(text, context);
    MediaPlaylist playlist = parser.parse();
    return parser.sawIndent() ? new MediaParser(unindented(text), context).parse() : playlist;
  }

  private static String withLineFeeds(String text) {
    for (int at = text.indexOf('\r'); at >= 0; at = text.indexOf('\r', at + 1)) {
      if (!text.startsWith("\n", at + 1)) {
        return text.replaceAll("\r(?!\n)", "\n");
      }
    }
    return text;
  }

  /** Players want the header on the first line. Comments before it move down; other text goes. */
  private static String headerFirst(String text) {
    if (text.startsWith(HEADER)) {
      return text;
    }
    StringBuilder result = new StringBuilder(HEADER).append('\n');
    Lines lines = new Lines(text);
    while (lines.advance()) {
      if (lines.startsWith("#EXT")) {
        int rest = lines.startsWith(HEADER) ? lines.next() : lines.start();
        return result.append(text, rest, text.length()).toString();
      }
      if (!lines.isUri()) {
        result.append(text, lines.start(), lines.next());
      }
    }
    return result.toString();
  }

  /** Players take an indented tag for a URI. */
  private static String unindented(String text) {
    StringBuilder result = new StringBuilder(text.length());
    for (Lines lines = new Lines(text); lines.advance(); ) {
      result.append(text, lines.start(), lines.next());
    }
    return result.toString();
  }
}
