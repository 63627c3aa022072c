package dev.segswarm.manifest.internal.hls;

import dev.segswarm.manifest.internal.hls.Attributes.Attribute;
import dev.segswarm.manifest.internal.hls.SegmentTable.DateTag;
import dev.segswarm.manifest.internal.hls.SegmentTable.State;
import dev.segswarm.manifest.internal.model.Key;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.ReadContext;
import dev.segswarm.manifest.internal.model.Reference;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.manifest.internal.text.Impostors;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.text.Values;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a media playlist in one pass. */
final class MediaParser {
  /** Browsers count exactly below 2^53, and the segments need room above the first. */
  private static final long MAX_SEQUENCE = (1L << 53) - Integer.MAX_VALUE;

  private static final int MOST_KEY_FORMATS = 16;

  /** Few playlists spend fewer characters on a segment. */
  private static final int SHORT_ENTRY = 32;

  private static final long MICROS = 1_000_000;
  private static final int[] DECIMALS = {100_000, 10_000, 1000, 100, 10, 1};

  private final ReadContext context;
  private final Source source;
  private final Lines lines;
  private final SegmentTable table;
  private final LowLatencyTags lowLatency;

  private State state = new State(null, List.of(), List.of(), 0);
  private @Nullable DateTag date;
  private @Nullable Span range;
  private long rangeEnd;
  private long micros = -1;
  private boolean gap;
  private long targetMicros;
  private long longestMicros;
  private long sequence;
  private long skipped;
  private boolean ended;
  private boolean markedVod;
  private boolean partial;
  private boolean indented;

  MediaParser(String text, ReadContext context) {
    this.context = context;
    source = new Source(text, context.url());
    lines = new Lines(text);
    table = new SegmentTable(source, text.length() / SHORT_ENTRY);
    lowLatency = new LowLatencyTags(source, table);
  }

  MediaPlaylist parse() throws ManifestException {
    while (lines.advance()) {
      indented |= lines.isIndented();
      if (lines.isUri()) {
        addSegment();
      } else if (lines.startsWith("#EXTINF:")) {
        readDuration(lines.start() + "#EXTINF:".length());
      } else if (lines.startsWith("#EXT")) {
        readTag(lines.tag());
      }
    }
    if (micros >= 0) {
      source.warnings.add(source.text.length(), "the last EXTINF has no URI; is the file cut off?");
    }
    source.variables.check(source.text, context.limits(), source.warnings);
    Duration target = Values.micros(targetMicros > 0 ? targetMicros : longestMicros);
    if (target.isZero()) {
      target = Duration.ofSeconds(1);
    }
    MediaPlaylist.Extent extent = new MediaPlaylist.Extent(ended, markedVod, partial);
    return new MediaPlaylist(source, table, lowLatency, target, extent, context.previous());
  }

  /** Whether a line that was parsed starts with a blank. */
  boolean sawIndent() {
    return indented;
  }

  private void addSegment() throws ManifestException {
    Refusals.checkSegments(table.size() + 1L, context.limits());
    if (micros < 0) {
      source.warnings.add(lines.start(), "a segment has no EXTINF; taking the target duration");
      micros = targetMicros;
    }
    if (table.startMicros(table.size()) + micros > Values.MAX_SECONDS * MICROS) {
      throw fault("the durations add up to thousands of years");
    }
    lowLatency.endSegment(micros);
    table.add(lines, micros, range, gap, state, date);
    longestMicros = Math.max(longestMicros, micros);
    micros = -1;
    range = null;
    gap = false;
  }

  /** Reads plain decimals in place, as this is the one tag that every segment has. */
  private void readDuration(int from) throws ManifestException {
    String text = source.text;
    long whole = 0;
    long fraction = 0;
    int at = from;
    for (; at < lines.end() && at - from < 10 && isDigit(text.charAt(at)); at++) {
      whole = whole * 10 + text.charAt(at) - '0';
    }
    if (at < lines.end() && text.charAt(at) == '.') {
      int first = ++at;
      for (; at < lines.end() && isDigit(text.charAt(at)); at++) {
        fraction +=
            at - first < DECIMALS.length ? (text.charAt(at) - '0') * DECIMALS[at - first] : 0;
      }
    }
    boolean plain = at > from && (at == lines.end() || text.charAt(at) == ',');
    micros = plain ? whole * MICROS + fraction : unusualDuration();
  }

  private long unusualDuration() throws ManifestException {
    String written = lines.value().split("[,\\s]", 2)[0];
    if (written.equals("-1") && targetMicros == 0) {
      throw Impostors.refuse("an M3U list of channels or files; pick one of the URLs in it");
    }
    long read = toMicros(Values.seconds(written));
    if (read < 0) {
      warnOf(written, "is no duration; taking the target duration");
    }
    return read < 0 ? targetMicros : read;
  }

  private void readTag(String name) throws ManifestException {
    switch (name) {
      case "#EXTINF" -> micros = unusualDuration();
      case "#EXT-X-PROGRAM-DATE-TIME" ->
          date = new DateTag(lines.valueStart(), lines.end(), table.startMicros(table.size()));
      case "#EXT-X-BYTERANGE" -> readRange();
      case "#EXT-X-DISCONTINUITY" ->
          state =
              new State(state.init(), state.initKeys(), state.keys(), state.discontinuities() + 1);
      case "#EXT-X-GAP" -> gap = true;
      case "#EXT-X-KEY" -> readKey(lines.attributes());
      case "#EXT-X-MAP" -> readMap(lines.attributes());
      case "#EXT-X-TARGETDURATION" ->
          targetMicros = Math.max(targetMicros, toMicros(Values.seconds(lines.value())));
      case "#EXT-X-MEDIA-SEQUENCE" -> numberFrom(wholeNumber(lines.value()), skipped);
      case "#EXT-X-SKIP" -> {
        numberFrom(sequence, wholeNumber(lines.attributes().get("SKIPPED-SEGMENTS")));
        partial = skipped > 0;
        source.warnings.add(lines.start(), "a delta update, whose skipped segments are not known");
      }
      case "#EXT-X-DISCONTINUITY-SEQUENCE" -> {
        table.firstDiscontinuity = wholeNumber(lines.value());
        table.countsDiscontinuities = true;
      }
      case "#EXT-X-ENDLIST" -> ended = true;
      case "#EXT-X-PLAYLIST-TYPE" -> markedVod |= lines.value().equalsIgnoreCase("VOD");
      case "#EXT-X-PART" -> lowLatency.readPart(lines, state, date);
      case "#EXT-X-PRELOAD-HINT" -> lowLatency.readHint(lines, state, date);
      case "#EXT-X-PART-INF" -> lowLatency.readPartInf(lines.attributes());
      case "#EXT-X-SERVER-CONTROL" -> lowLatency.readServerControl(lines.attributes());
      case "#EXT-X-RENDITION-REPORT" -> lowLatency.readReport(lines.attributes());
      case "#EXT-X-STREAM-INF" ->
          throw fault(
              "a playlist cannot have both variants (EXT-X-STREAM-INF) and segments (EXTINF)");
      default -> source.addCommonTag(name, lines, context);
    }
  }

  private void numberFrom(long sequence, long skipped) throws ManifestException {
    if (!table.isEmpty() || lowLatency.hasParts()) {
      source.warnings.add(lines.start(), lines.tag() + " comes after a segment, and is ignored");
      return;
    }
    if (sequence > MAX_SEQUENCE - skipped) {
      throw Refusals.overLimit("the media sequence", MAX_SEQUENCE, "that browsers can count to");
    }
    this.sequence = sequence;
    this.skipped = skipped;
    table.firstNumber = sequence + skipped;
  }

  private long wholeNumber(String written) {
    long value = Values.whole(written, written.matches("\\d+") ? Long.MAX_VALUE : -1);
    if (value < 0) {
      warnOf(written, "is not a whole number from 0; taking 0");
    }
    return Math.max(0, Math.min(value, MAX_SEQUENCE + 1));
  }

  /** A segment without a usable range is a gap. Players fail on it alone, if they get there. */
  private void readRange() {
    Span span = byteRange(source, lines, lines.value(), rangeEnd);
    gap |= span == null;
    if (span != null) {
      source.addOffset(
          new Attribute(lines.start(), lines.valueStart(), lines.end(), lines.end()), span);
      range = span;
      rangeEnd = span.offset() + span.length();
    }
  }

  private void readKey(Attributes tag) {
    List<Key> keys = new ArrayList<>();
    String method = tag.get("METHOD");
    if (!method.equalsIgnoreCase("NONE") && !tag.get("URI").isEmpty()) {
      String format = tag.get("KEYFORMAT").isEmpty() ? "identity" : tag.get("KEYFORMAT");
      state.keys().stream()
          .filter(key -> !key.format().equals(format))
          .limit(MOST_KEY_FORMATS - 1)
          .forEach(keys::add);
      keys.add(
          new Key(method, tag.get("URI"), tag.find("IV") == null ? null : tag.get("IV"), format));
    }
    state = new State(state.init(), state.initKeys(), List.copyOf(keys), state.discontinuities());
    source.addUrl(tag.find("URI"), Reference.Kind.KEY, null, nextNumber(), null);
  }

  private void readMap(Attributes tag) {
    if (tag.get("URI").isEmpty()) {
      source.warnings.add(lines.start(), "an EXT-X-MAP without a URI is ignored");
      return;
    }
    Span span =
        tag.find("BYTERANGE") == null ? null : byteRange(source, lines, tag.get("BYTERANGE"), 0);
    state =
        new State(
            Resource.of(tag.get("URI"), span), state.keys(), state.keys(), state.discontinuities());
    source.addUrl(tag.find("URI"), Reference.Kind.INIT, span, nextNumber(), null);
  }

  private long nextNumber() {
    return table.firstNumber + table.size();
  }

  /** Reads {@code length[@offset]}. Gives null, with a warning, for one that names no bytes. */
  static @Nullable Span byteRange(Source source, Lines lines, String written, long defaultOffset) {
    int at = written.indexOf('@');
    long length = Values.whole(at < 0 ? written : written.substring(0, at), -1);
    String from = at < 0 ? "" : written.substring(at + 1);
    long offset = from.isBlank() ? defaultOffset : Values.whole(from, -1);
    if (length <= 0 || offset < 0 || offset + length < 0) {
      source.warnings.add(
          lines.start(), Refusals.quote(written) + " is no byte range (length@offset)");
      return null;
    }
    return new Span(offset, length);
  }

  /** -1 for null. */
  static long toMicros(@Nullable Duration duration) {
    return duration == null ? -1 : duration.toSeconds() * MICROS + duration.toNanosPart() / 1000;
  }

  private void warnOf(String written, String problem) {
    source.warnings.add(lines.start(), lines.tag() + " " + Refusals.quote(written) + " " + problem);
  }

  private ManifestException fault(String message) {
    return Refusals.malformed(source.text, lines.start(), message);
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }
}
