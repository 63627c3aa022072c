package dev.segswarm.manifest.internal.smooth;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.manifest.internal.model.Continuity;
import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.Located;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.ManifestKind;
import dev.segswarm.manifest.internal.model.ReadContext;
import dev.segswarm.manifest.internal.model.Reference;
import dev.segswarm.manifest.internal.model.Refresh;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.manifest.internal.model.UrlMapper;
import dev.segswarm.manifest.internal.text.Edits;
import dev.segswarm.manifest.internal.text.Values;
import dev.segswarm.manifest.internal.timeline.LiveEdge;
import dev.segswarm.manifest.internal.timeline.RenditionIds;
import dev.segswarm.manifest.internal.timeline.Schedule;
import dev.segswarm.manifest.internal.timeline.Timeline;
import dev.segswarm.manifest.internal.xml.XmlElement;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A Smooth Streaming manifest. */
final class SmoothManifest implements Manifest {
  /**
   * Groups: the stream, the bitrate, custom attributes, what is wanted, and the time. Live players
   * make {@code FragmentInfo} out of {@code Fragments} to get a fragment's header alone.
   */
  private static final Pattern PATH =
      Pattern.compile(
          "([\\w-]+)/(\\d{1,19})(?:,(.*))?/(Fragments|FragmentInfo)(\\d{1,19})(?:\\.\\w+)?");

  private final String text;
  private final String url;
  private final Limits limits;
  private final Map<XmlElement, String> streams;
  private final List<QualityLevel> levels;
  private final @Nullable Duration duration;
  private final List<String> warnings;
  private final Continuity continuity;

  SmoothManifest(
      String text,
      ReadContext context,
      Map<XmlElement, String> streams,
      List<QualityLevel> levels,
      @Nullable Duration duration,
      List<String> warnings) {
    this.text = text;
    url = context.url();
    limits = context.limits();
    this.streams = streams;
    this.levels = levels;
    this.duration = duration;
    this.warnings = warnings;
    Manifest previous = context.previous();
    Rendition then =
        previous == null || levels.isEmpty() ? null : previous.rendition(levels.get(0).id());
    continuity =
        then == null || duration != null
            ? Continuity.CONTINUES
            : LiveEdge.compare(then.segments(Instant.EPOCH), levels.get(0).segments(Instant.EPOCH));
  }

  @Override
  public ManifestKind kind() {
    return ManifestKind.SMOOTH;
  }

  @Override
  public String url() {
    return url;
  }

  @Override
  public List<Rendition> renditions() {
    return Collections.unmodifiableList(levels);
  }

  @Override
  public boolean live() {
    return duration == null;
  }

  @Override
  public @Nullable Duration duration() {
    return duration;
  }

  @Override
  public Refresh refresh() {
    Duration target =
        levels.stream()
            .filter(level -> level.type() == TrackType.VIDEO || level.type() == TrackType.AUDIO)
            .map(level -> level.schedule().longest())
            .filter(longest -> !longest.isZero())
            .max(Comparator.naturalOrder())
            .orElse(Duration.ofSeconds(2));
    return new Refresh(target, live() ? target : null, null, null, null, List.of());
  }

  @Override
  public List<String> warnings() {
    return warnings;
  }

  @Override
  public boolean continuityIsGuess() {
    return continuity == Continuity.STALE;
  }

  @Override
  public Continuity continuity() {
    return continuity;
  }

  @Override
  public byte[] bytes() {
    return text.getBytes(UTF_8);
  }

  @Override
  public byte[] rewrite(UrlMapper mapper) {
    String folder = mapper.map(new Reference(Reference.Kind.MEDIA_FOLDER, url, null, -1, null));
    Edits edits = new Edits(text);
    streams.forEach(
        (stream, id) -> stream.change(edits, "Url", old -> folder + id + template(old)));
    return edits.apply().getBytes(UTF_8);
  }

  @Override
  public @Nullable Located locate(String path) {
    Matcher parts = PATH.matcher(path);
    long ticks = parts.matches() ? Values.whole(parts.group(5), -1) : -1;
    if (ticks < 0 || ticks > Timeline.MAX_TICKS) {
      return null;
    }
    long bitrate = Values.whole(parts.group(2), -1);
    String attributes = Objects.requireNonNullElse(parts.group(3), "").replace("%3D", "=");
    return levels.stream()
        .filter(
            level -> level.stream().equals(parts.group(1)) && level.traits().bitrate() == bitrate)
        .min(Comparator.comparing(level -> !level.attributes().equals(attributes)))
        .map(level -> locate(level, ticks, parts.group(4)))
        .orElse(null);
  }

  @Override
  public Manifest keep(Set<String> renditionIds) throws ManifestException {
    Edits edits = new Edits(text);
    Map<String, Integer> counts = new HashMap<>();
    for (QualityLevel level : levels) {
      if (renditionIds.contains(level.id())) {
        int index = counts.merge(level.stream(), 1, Integer::sum) - 1;
        level.element().change(edits, "Index", old -> String.valueOf(index));
        RenditionIds.pin(level.element(), level.id(), edits);
      } else {
        level.element().remove(edits);
      }
    }
    streams.forEach(
        (stream, id) -> {
          if (counts.containsKey(id)) {
            stream.change(edits, "QualityLevels", old -> String.valueOf(counts.get(id)));
            RenditionIds.pin(stream, id, edits);
          } else {
            stream.remove(edits);
          }
        });
    return SmoothReader.read(edits.apply(), ReadContext.of(url).withLimits(limits));
  }

  private @Nullable Located locate(QualityLevel level, long ticks, String wanted) {
    Schedule schedule = level.schedule();
    long index = schedule.indexStartingAt(ticks);
    Resource fragment = level.fragment(ticks);
    if (index < 0 && !live()) {
      return null;
    }
    if (!wanted.equals("Fragments")) {
      return new Located.Header(
          level, Resource.of(fragment.url().replace("Fragments", wanted), null));
    }
    // A live player learns of new fragments from those before them, not from the manifest.
    return new Located.Media(
        level,
        index < 0
            ? schedule.unlisted(ticks, fragment, null)
            : schedule.segment(index, fragment, null));
  }

  /** The placeholders keep their spelling, as not every player knows all of them. */
  private static String template(String original) {
    Matcher bitrate = QualityLevel.BITRATE.matcher(original);
    Matcher time = QualityLevel.START_TIME.matcher(original);
    return "/"
        + (bitrate.find() ? bitrate.group() : "{bitrate}")
        + (original.contains(QualityLevel.ATTRIBUTES) ? "," + QualityLevel.ATTRIBUTES : "")
        + "/Fragments"
        + (time.find() ? time.group() : "{start time}")
        + Urls.extension(original);
  }
}
