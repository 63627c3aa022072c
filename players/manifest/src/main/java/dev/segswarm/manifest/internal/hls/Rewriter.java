package dev.segswarm.manifest.internal.hls;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.manifest.internal.hls.Source.Slot;
import dev.segswarm.manifest.internal.model.Reference;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.manifest.internal.model.UrlMapper;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Copies a playlist's text from front to back, with other URLs. */
final class Rewriter {
  private static final int UNUSUAL = -1;

  private static final boolean[] ENDS_PLAIN_PATH = new boolean[256];

  static {
    for (int c = 0; c < ENDS_PLAIN_PATH.length; c++) {
      ENDS_PLAIN_PATH[c] = c <= '#' || c == '?' || c == ':' || c == '{';
    }
  }

  private final Source source;
  private final UrlMapper mapper;

  /** The text if it is ASCII, so that its positions are those of its bytes. */
  private final byte @Nullable [] ascii;

  private final byte @Nullable [] prefix;
  private final byte[] suffix;

  /** The prefix and the digits of the last number. */
  private byte[] name = {};

  private long spelled = Long.MIN_VALUE;
  private byte[] result;
  private int size;
  private int copied;
  private int nextSlot;

  Rewriter(Source source, SegmentTable table, UrlMapper mapper) {
    this.source = source;
    this.mapper = mapper;
    byte[] bytes = source.text.getBytes(UTF_8);
    ascii = bytes.length == source.text.length() ? bytes : null;
    String given = Urls.isHttp(source.url) ? mapper.segmentPrefix() : null;
    prefix = given == null ? null : given.getBytes(UTF_8);
    suffix = mapper.segmentSuffix().getBytes(UTF_8);
    boolean foreseeable = ascii != null && prefix != null && source.slots.isEmpty();
    result = new byte[foreseeable ? numberedSize(table) : bytes.length + bytes.length / 4];
  }

  /** Writes all up to a segment's URI line, and that line. */
  void segment(int start, int end, @Nullable Span range, long number) {
    slotsBefore(start);
    if (ascii == null || prefix == null || !numbered(ascii, prefix, start, end, number)) {
      String url = source.resolve(start, end);
      replace(start, end, map(new Reference(Reference.Kind.SEGMENT, url, range, number, null)));
    }
  }

  byte[] finish() {
    slotsBefore(Integer.MAX_VALUE);
    copyUpTo(source.text.length());
    return size == result.length ? result : Arrays.copyOf(result, size);
  }

  /** The result's size if all segments are numbered and have the first one's extension. */
  private int numberedSize(SegmentTable table) {
    int lead = Objects.requireNonNull(prefix).length + suffix.length;
    int extension = table.isEmpty() ? 0 : Urls.extension(table.get(0).url()).length();
    long total =
        source.text.length() - table.uriCharacters() + (long) table.size() * (lead + extension + 1);
    long end = table.firstNumber + table.size();
    for (long power = 10; power < end; power *= 10) {
      total += end - Math.max(power, table.firstNumber);
    }
    return Math.toIntExact(total);
  }

  /**
   * Writes a segment without resolving its URI or making any object, if the URI is a relative path
   * that ends in a plain extension.
   */
  private boolean numbered(byte[] text, byte[] lead, int start, int end, long number) {
    int pathEnd = pathEnd(text, start, end);
    int letters = pathEnd;
    while (letters > start && Urls.isAlphanumeric((char) text[letters - 1])) {
      letters--;
    }
    int dot = letters - 1;
    if (dot < start
        || text[dot] != '.'
        || letters == pathEnd
        || pathEnd - letters > Urls.LONGEST_EXTENSION
        || mayNameAFile(text, pathEnd, end)) {
      return false;
    }
    spell(lead, number);
    write(text, copied, start);
    write(name, 0, name.length);
    copied = dot;
    if (pathEnd < end || suffix.length > 0) {
      write(text, dot, pathEnd);
      write(suffix, 0, suffix.length);
      copied = end;
    }
    return true;
  }

  /** Whether a query has a dot, and so perhaps the extension that counts. */
  private static boolean mayNameAFile(byte[] text, int from, int to) {
    int at = from;
    while (at < to && text[at] != '.') {
      at++;
    }
    return at < to;
  }

  /** Where a URI's path ends, unless it may have a scheme, a host, a fragment or a variable. */
  private static int pathEnd(byte[] text, int start, int end) {
    if (text[start] == '/') {
      return UNUSUAL;
    }
    int at = start;
    while (at < end && !ENDS_PLAIN_PATH[text[at] & 0xff]) {
      at++;
    }
    return at == end || text[at] == '?' ? at : UNUSUAL;
  }

  /** Counts on from the last number, which is cheaper than dividing. */
  private void spell(byte[] lead, long number) {
    int at = number == spelled + 1 ? name.length - 1 : -1;
    for (; at >= lead.length && name[at] == '9'; at--) {
      name[at] = '0';
    }
    if (at >= lead.length) {
      name[at]++;
    } else {
      byte[] digits = Long.toString(number).getBytes(UTF_8);
      name = Arrays.copyOf(lead, lead.length + digits.length);
      System.arraycopy(digits, 0, name, lead.length, digits.length);
    }
    spelled = number;
  }

  private void slotsBefore(int position) {
    while (nextSlot < source.slots.size() && source.slots.get(nextSlot).start() < position) {
      Slot slot = source.slots.get(nextSlot++);
      replace(slot.start(), slot.end(), replacement(slot));
    }
  }

  private String replacement(Slot slot) {
    Reference.Kind kind = slot.kind();
    Span range = slot.range();
    if (kind == null && range != null) {
      return "@" + range.offset();
    }
    if (kind == null) {
      // The playlist's new URL lacks the parameter, and a player would refuse it for that.
      String variable = Objects.requireNonNull(slot.name());
      return "NAME=\"" + variable + "\",VALUE=\"" + source.variables.get(variable) + "\"";
    }
    String url = source.resolve(slot.start(), slot.end());
    return map(new Reference(kind, url, range, slot.number(), slot.name())).replace("\"", "%22");
  }

  private String map(Reference reference) {
    return Urls.isHttp(reference.url()) ? mapper.map(reference) : reference.url();
  }

  private void replace(int start, int end, String replacement) {
    copyUpTo(start);
    write(replacement);
    copied = end;
  }

  private void copyUpTo(int position) {
    if (ascii != null) {
      write(ascii, copied, position);
    } else {
      write(source.text.substring(copied, position));
    }
  }

  private void write(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    write(bytes, 0, bytes.length);
  }

  private void write(byte[] bytes, int from, int to) {
    int length = to - from;
    if (size + length > result.length) {
      result = Arrays.copyOf(result, Math.max(size + length, result.length + result.length / 2));
    }
    System.arraycopy(bytes, from, result, size, length);
    size += length;
  }
}
