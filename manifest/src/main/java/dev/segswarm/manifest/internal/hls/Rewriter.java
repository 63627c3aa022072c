package dev.segswarm.manifest.internal.hls;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.manifest.internal.hls.Source.Slot;
import dev.segswarm.manifest.internal.model.Reference;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.manifest.internal.model.UrlMapper;
import dev.segswarm.manifest.internal.model.Urls;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Copies a playlist's text from front to back, with other URLs. */
final class Rewriter {
  private final Source source;
  private final UrlMapper mapper;
  private final StringBuilder result;
  private final @Nullable StringBuilder folder;
  private final int folderLength;
  private int copied;
  private int nextSlot;

  Rewriter(Source source, UrlMapper mapper) {
    this.source = source;
    this.mapper = mapper;
    result = new StringBuilder(source.text.length());
    folder = Urls.isHttp(source.folder) ? new StringBuilder(source.folder) : null;
    folderLength = source.folder.length();
  }

  /** Writes all up to a segment's URI line, and that line. */
  void segment(int start, int end, @Nullable Span range, long number) {
    slotsBefore(start);
    String inFolder = inFolder(start, end);
    String url = inFolder != null ? inFolder : source.resolve(start, end);
    Reference reference = new Reference(Reference.Kind.SEGMENT, url, range, number, null);
    replace(start, end, inFolder != null ? mapper.map(reference) : map(reference));
  }

  byte[] finish() {
    slotsBefore(Integer.MAX_VALUE);
    return result.append(source.text, copied, source.text.length()).toString().getBytes(UTF_8);
  }

  /**
   * The URL of a URI that is simply a name below the playlist's folder, as most are; else null. It
   * looks at each character once, and makes no string but the result.
   */
  private @Nullable String inFolder(int start, int end) {
    if (folder == null) {
      return null;
    }
    folder.setLength(folderLength);
    char before = '/';
    for (int at = start; at < end; at++) {
      char c = source.text.charAt(at);
      boolean special = before == '/' && (c == '.' || c == '/' || c == '?');
      if (special || c == ':' || c <= ' ' || c >= '{') {
        return null;
      }
      folder.append(c);
      before = c;
    }
    return folder.toString();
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
      String name = Objects.requireNonNull(slot.name());
      return "NAME=\"" + name + "\",VALUE=\"" + source.variables.get(name) + "\"";
    }
    String url = source.resolve(slot.start(), slot.end());
    return map(new Reference(kind, url, range, slot.number(), slot.name())).replace("\"", "%22");
  }

  private String map(Reference reference) {
    return Urls.isHttp(reference.url()) ? mapper.map(reference) : reference.url();
  }

  private void replace(int start, int end, String replacement) {
    result.append(source.text, copied, start).append(replacement);
    copied = end;
  }
}
