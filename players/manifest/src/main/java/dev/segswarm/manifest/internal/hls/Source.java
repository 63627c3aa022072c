package dev.segswarm.manifest.internal.hls;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.manifest.internal.hls.Attributes.Attribute;
import dev.segswarm.manifest.internal.model.ReadContext;
import dev.segswarm.manifest.internal.model.Reference;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.manifest.internal.text.Values;
import dev.segswarm.manifest.internal.text.Warnings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A playlist's text and the URLs in its tags. It changes only while the playlist is parsed. */
final class Source {
  /**
   * A place that rewriting changes. Without a kind, it is the offset of its range, or else a {@code
   * QUERYPARAM} declaration.
   */
  record Slot(
      int start,
      int end,
      Reference.@Nullable Kind kind,
      @Nullable Span range,
      long number,
      @Nullable String name) {}

  final String text;
  final String url;
  final Variables variables = new Variables();
  final List<Slot> slots = new ArrayList<>();
  final Warnings warnings;
  @Nullable Duration startOffset;
  private final String folder;

  Source(String text, String url) {
    this.text = text;
    this.url = url;
    warnings = new Warnings(text);
    folder = Urls.resolve(url, "./");
  }

  /** The absolute URL for a stretch of the text. */
  String resolve(int start, int end) {
    return resolve(text.substring(start, end));
  }

  String resolve(String written) {
    String uri = variables.fill(written);
    return isPlainName(uri) ? folder.concat(uri) : Urls.resolve(url, uri.strip());
  }

  /** Whether a URI, as written, leads to the same file in both playlists. */
  boolean resolvesLike(Source other) {
    return folder.equals(other.folder) && variables.hasValuesOf(other.variables);
  }

  /** Notes the URL in an attribute, if the tag has it. */
  void addUrl(Attributes tag, String attribute, Reference.Kind kind) {
    addUrl(tag.find(attribute), kind, null, -1, null);
  }

  void addUrl(
      @Nullable Attribute value,
      Reference.Kind kind,
      @Nullable Span range,
      long number,
      @Nullable String renditionId) {
    if (value != null && value.start() < value.end()) {
      slots.add(new Slot(value.start(), value.end(), kind, range, number, renditionId));
    }
  }

  /**
   * Notes a byte range that leaves its offset to the range before. That is only allowed within one
   * file, and rewriting may give each range a URL of its own.
   */
  void addOffset(Attribute written, Span range) {
    if (text.substring(written.start(), written.end()).indexOf('@') >= 0) {
      return;
    }
    // The tag's URI may come after its range.
    boolean inOrder = slots.isEmpty() || slots.get(slots.size() - 1).start() < written.end();
    slots.add(
        slots.size() - (inOrder ? 0 : 1),
        new Slot(written.end(), written.end(), null, range, -1, null));
  }

  /** Takes a tag that neither kind of playlist reads for itself. */
  void addCommonTag(String name, Lines lines, ReadContext context) {
    switch (name) {
      case "#EXT-X-DEFINE" -> {
        Attributes tag = lines.attributes();
        String variable = variables.define(tag, context);
        if (variable != null && tag.find("QUERYPARAM") != null) {
          slots.add(new Slot(lines.valueStart(), lines.end(), null, null, -1, variable));
        }
      }
      case "#EXT-X-START" -> {
        String offset = lines.attributes().get("TIME-OFFSET");
        Duration length = Values.seconds(offset.startsWith("-") ? offset.substring(1) : offset);
        startOffset = length != null && offset.startsWith("-") ? length.negated() : length;
      }
      case "#EXT-X-SESSION-KEY" -> addUrl(lines.attributes(), "URI", Reference.Kind.KEY);
      case "#EXT-X-SESSION-DATA" -> addUrl(lines.attributes(), "URI", Reference.Kind.OTHER);
      case "#EXT-X-DATERANGE" -> {
        Attributes tag = lines.attributes();
        Stream.of("X-ASSET-URI", "X-ASSET-LIST", "X-URI")
            .map(tag::find)
            .filter(Objects::nonNull)
            .sorted(Comparator.comparingInt(Attribute::start))
            .forEach(value -> addUrl(value, Reference.Kind.OTHER, null, -1, null));
      }
      default -> {}
    }
  }

  /** Most URIs are a name in the playlist's folder, which spares the work of RFC 3986. */
  private static boolean isPlainName(String uri) {
    return !uri.isEmpty()
        && uri.charAt(0) >= '0'
        && uri.charAt(0) != '?'
        && uri.charAt(uri.length() - 1) > ' '
        && uri.indexOf(':') < 0
        && !uri.contains("/.");
  }
}
