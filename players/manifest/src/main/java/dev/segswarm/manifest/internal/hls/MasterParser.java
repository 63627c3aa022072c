package dev.segswarm.manifest.internal.hls;

import dev.segswarm.manifest.internal.hls.Attributes.Attribute;
import dev.segswarm.manifest.internal.model.Caption;
import dev.segswarm.manifest.internal.model.Codecs;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.ReadContext;
import dev.segswarm.manifest.internal.model.Reference;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.text.SteeringAnswer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a master playlist in one pass. */
final class MasterParser {
  private static final Pattern ID = Pattern.compile("[a-z]\\d{1,9}(-r\\d{1,9})?");

  /** CEA-608 has 4 channels, and CEA-708 has 63 services. */
  private static final int MOST_CAPTIONS = 67;

  private final ReadContext context;
  private final Source source;
  private final Lines lines;
  private final List<MasterEntry> entries = new ArrayList<>();
  private final Map<Character, Integer> counts = new HashMap<>();
  private final List<String> lastingIds;
  private final Set<String> ids = new HashSet<>();
  private final Map<String, List<Caption>> captions = new HashMap<>();
  private @Nullable Attributes steering;

  // The EXT-X-STREAM-INF that is waiting for its URI.
  private @Nullable Attributes variant;
  private int variantStart;
  private int variantEnd;

  MasterParser(String text, ReadContext context) {
    this(text, context, List.of());
  }

  private MasterParser(String text, ReadContext context, List<String> lastingIds) {
    this.lastingIds = lastingIds;
    this.context = context;
    source = new Source(text, context.url());
    lines = new Lines(text);
  }

  static boolean namesRendition(Lines line) {
    return line.startsWith("#EXT-X-STREAM-INF")
        || line.startsWith("#EXT-X-MEDIA:")
        || line.startsWith("#EXT-X-I-FRAME-STREAM-INF")
        || line.startsWith("#EXT-X-IMAGE-STREAM-INF");
  }

  MasterPlaylist parse() throws ManifestException {
    while (lines.advance()) {
      if (lines.isUri()) {
        readUri();
      } else {
        readTag(lines.tag());
      }
      Refusals.checkRenditions(entries.size(), context.limits());
    }
    warnOfWaitingVariant();
    int reading = 0;
    if (context.previous() instanceof MasterPlaylist previous) {
      reading = previous.reading() + 1;
      List<String> lasting = LastingIds.of(entries, previous.entries(), reading);
      if (lastingIds.isEmpty() && !lasting.equals(entries.stream().map(MasterEntry::id).toList())) {
        return new MasterParser(source.text, context, lasting).parse();
      }
    }
    source.variables.check(source.text, context.limits(), source.warnings);
    SteeringAnswer initial =
        steering == null || steering.get("SERVER-URI").isEmpty()
            ? null
            : SteeringAnswer.initial(
                source.resolve(steering.get("SERVER-URI")), List.of(steering.get("PATHWAY-ID")));
    return new MasterPlaylist(
        source, reading, List.copyOf(entries), captions, initial, context.limits());
  }

  private void readTag(String name) {
    switch (name) {
      case "#EXT-X-STREAM-INF" -> {
        warnOfWaitingVariant();
        variant = lines.attributes();
        variantStart = lines.start();
        variantEnd = lines.end();
      }
      case "#EXT-X-MEDIA" -> {
        switch (lines.attributes().get("TYPE").toUpperCase(Locale.ROOT)) {
          case "AUDIO" -> addAlternative('a', TrackType.AUDIO);
          case "VIDEO" -> addAlternative('c', TrackType.VIDEO);
          case "SUBTITLES" -> addAlternative('s', TrackType.TEXT);
          case "CLOSED-CAPTIONS" -> addCaption(lines.attributes());
          default -> {}
        }
      }
      case "#EXT-X-I-FRAME-STREAM-INF" -> addAlternative('i', TrackType.TRICK);
      case "#EXT-X-IMAGE-STREAM-INF" -> addAlternative('t', TrackType.THUMBNAIL);
      case "#EXT-X-CONTENT-STEERING" -> {
        steering = lines.attributes();
        source.addUrl(steering, "SERVER-URI", Reference.Kind.STEERING);
      }
      default -> source.addCommonTag(name, lines, context);
    }
  }

  private void readUri() {
    Attributes tag = variant;
    if (tag == null) {
      source.warnings.add(lines.start(), "a URI without EXT-X-STREAM-INF is ignored");
      return;
    }
    variant = null;
    List<String> codecs = Codecs.split(tag.get("CODECS"));
    boolean audioOnly =
        !codecs.isEmpty()
            && tag.find("RESOLUTION") == null
            && codecs.stream().allMatch(codec -> Codecs.typeOf(codec) == TrackType.AUDIO);
    Attribute uri = new Attribute(lines.start(), lines.start(), lines.end(), lines.end());
    add('v', audioOnly ? TrackType.AUDIO : TrackType.VIDEO, tag, uri, variantStart, variantEnd);
  }

  private void addCaption(Attributes tag) {
    Variables variables = source.variables;
    List<Caption> group = captions.computeIfAbsent(tag.get("GROUP-ID"), id -> new ArrayList<>());
    if (group.size() < MOST_CAPTIONS) {
      group.add(
          new Caption(
              tag.get("INSTREAM-ID"),
              variables.fill(tag.get("LANGUAGE")),
              variables.fill(tag.get("NAME"))));
    }
  }

  private void addAlternative(char letter, TrackType type) {
    Attributes tag = lines.attributes();
    add(letter, type, tag, tag.find("URI"), lines.start(), lines.end());
  }

  private void add(
      char letter, TrackType type, Attributes tag, @Nullable Attribute uri, int start, int tagEnd) {
    int index = counts.merge(letter, 1, Integer::sum) - 1;
    String kept = tag.get(MasterEntry.ID_ATTRIBUTE);
    String id = ID.matcher(kept).matches() ? kept : letter + String.valueOf(index);
    if (!ids.add(id)) {
      id += "-" + entries.size();
    }
    id = lastingIds.isEmpty() ? id : lastingIds.get(entries.size());
    String written = uri == null ? "" : source.text.substring(uri.start(), uri.end());
    entries.add(
        new MasterEntry(id, letter == 'v', type, index, tag, written, start, tagEnd, lines.next()));
    source.addUrl(uri, Reference.Kind.PLAYLIST, null, -1, id);
  }

  private void warnOfWaitingVariant() {
    if (variant != null) {
      source.warnings.add(variantStart, "an EXT-X-STREAM-INF without a URI is ignored");
    }
  }
}
