package dev.segswarm.manifest.internal.dash;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.common.internal.Dates;
import dev.segswarm.common.internal.Urls;
import dev.segswarm.manifest.internal.model.Continuity;
import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.Located;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.ManifestKind;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.ReadContext;
import dev.segswarm.manifest.internal.model.Refresh;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.model.Steering;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.manifest.internal.model.Traits;
import dev.segswarm.manifest.internal.model.UrlMapper;
import dev.segswarm.manifest.internal.text.SteeringAnswer;
import dev.segswarm.manifest.internal.text.Values;
import dev.segswarm.manifest.internal.timeline.LiveEdge;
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
import org.jspecify.annotations.Nullable;

/** A DASH manifest. */
final class Mpd implements Manifest {
  /** Some encoders compute their start anew for each refresh, and get it slightly different. */
  private static final Duration CLOCK_JITTER = Duration.ofSeconds(1);

  /** What it was read from. */
  record Source(
      RemoteElements document,
      String url,
      @Nullable SteeringAnswer steering,
      Limits limits,
      List<String> warnings) {}

  private final Source source;
  private final List<Representation> representations;
  private final Map<String, Representation> byId = new HashMap<>();
  private final @Nullable Duration duration;
  private final Refresh refresh;
  private final Continuity continuity;
  private final boolean guessed;

  Mpd(
      Source source,
      List<Representation> representations,
      @Nullable Duration duration,
      Refresh refresh,
      @Nullable Mpd previous) {
    this.source = source;
    this.representations = representations;
    this.duration = duration;
    this.refresh = refresh;
    representations.forEach(representation -> byId.put(representation.id(), representation));
    continuity = previous == null ? Continuity.CONTINUES : compare(previous);
    guessed =
        previous != null
            && continuity == Continuity.STALE
            && published().equals(previous.published());
  }

  RemoteElements document() {
    return source.document;
  }

  @Nullable SteeringAnswer steeringAnswer() {
    return source.steering;
  }

  @Override
  public ManifestKind kind() {
    return live() ? ManifestKind.DASH_DYNAMIC : ManifestKind.DASH_STATIC;
  }

  @Override
  public String url() {
    return source.url;
  }

  @Override
  public List<Rendition> renditions() {
    return Collections.unmodifiableList(representations);
  }

  @Override
  public @Nullable Rendition rendition(String id) {
    return byId.get(id);
  }

  @Override
  public @Nullable Rendition successor(Rendition rendition) {
    if (!(rendition.placement() instanceof Placement.InPeriod from)) {
      return null;
    }
    List<Representation> later =
        representations.stream()
            .filter(r -> r.type() == rendition.type())
            .filter(r -> r.placement().periodStart().compareTo(from.periodStart()) > 0)
            .toList();
    Traits traits = rendition.traits();
    return later.stream()
        .filter(r -> r.placement().period().equals(later.get(0).placement().period()))
        .min(
            Comparator.comparing(
                    (Representation r) -> !r.traits().language().equals(traits.language()))
                .thenComparing(r -> !r.traits().roles().equals(traits.roles()))
                .thenComparing(r -> !r.traits().codecs().regionMatches(0, traits.codecs(), 0, 4))
                .thenComparingLong(r -> Math.abs(r.traits().bitrate() - traits.bitrate()))
                .thenComparing(r -> !r.placement().name().equals(from.name())))
        .orElse(null);
  }

  @Override
  public boolean live() {
    return refresh.availabilityStart() != null;
  }

  @Override
  public @Nullable Duration duration() {
    return duration;
  }

  @Override
  public Refresh refresh() {
    return refresh;
  }

  @Override
  public List<String> warnings() {
    return source.warnings;
  }

  @Override
  public boolean continuityIsGuess() {
    return guessed;
  }

  @Override
  public Continuity continuity() {
    return continuity;
  }

  @Override
  public @Nullable String patchUrl(Instant now) {
    XmlElement location = source.document.root().child("PatchLocation");
    if (location == null
        || location.text().isEmpty()
        || !live()
        || !source.document.asSent()
        || published().equals(Instant.MIN)) {
      return null;
    }
    double lifetime = Values.decimal(location.text("ttl"), Double.MAX_VALUE);
    boolean valid = now.getEpochSecond() - published().getEpochSecond() < lifetime;
    return valid ? Urls.resolve(url(), location.text()) : null;
  }

  @Override
  public List<String> pendingLinks() {
    return source.document.pending();
  }

  @Override
  public @Nullable Steering steering() {
    return source.steering == null ? null : source.steering.steering();
  }

  @Override
  public Manifest steered(byte[] answer) throws ManifestException {
    return source.steering == null
        ? this
        : new DashReader(source.document, source.limits)
            .read(url(), source.steering.next(answer), null);
  }

  @Override
  public byte[] bytes() {
    return source.document.text().getBytes(UTF_8);
  }

  @Override
  public byte[] rewrite(UrlMapper mapper) {
    return new MpdRewriter(source.document, url(), mapper).rewrite(representations).getBytes(UTF_8);
  }

  @Override
  public @Nullable Located locate(String path) {
    Matcher parts = LocalNames.PATH.matcher(path);
    Representation representation = parts.matches() ? byId.get(parts.group(1)) : null;
    return representation == null ? null : representation.locate(parts);
  }

  @Override
  public Manifest keep(Set<String> renditionIds) throws ManifestException {
    String text = MpdFilter.keep(source.document, representations, renditionIds);
    return DashReader.read(text, ReadContext.of(url()).withLimits(source.limits));
  }

  private Continuity compare(Mpd before) {
    Instant zero = refresh.availabilityStart();
    Instant zeroBefore = before.refresh.availabilityStart();
    if (zero == null || zeroBefore == null) {
      return Continuity.CONTINUES;
    }
    if (Duration.between(zeroBefore, zero).abs().compareTo(CLOCK_JITTER) > 0) {
      return Continuity.RESTARTED;
    }
    Instant published = before.published();
    if (published().isBefore(published) && published().isAfter(Instant.MIN)) {
      return Continuity.STALE;
    }
    // The last period is the one that grows.
    for (int i = representations.size() - 1; i >= 0; i--) {
      Representation now = representations.get(i);
      Representation then = before.byId.get(now.id());
      if (then != null && now.type() != TrackType.TEXT && now.addressing() instanceof Sequence) {
        Continuity edge = compare(then, now);
        return edge == Continuity.STALE && published().isAfter(published)
            ? Continuity.CONTINUES
            : edge;
      }
    }
    return Continuity.CONTINUES;
  }

  private static Continuity compare(Representation then, Representation now) {
    if (now.addressing().schedule().timeline().isOpen()
        || now.placement().periodDuration() != null) {
      return Continuity.CONTINUES;
    }
    SegmentList before = then.segments(Instant.EPOCH);
    SegmentList after = now.segments(Instant.EPOCH);
    // A list that slides without saying so gives its old numbers to new segments.
    if (now.addressing() instanceof Sequence sequence
        && sequence.isCountedList()
        && !after.isEmpty()) {
      MediaSegment same = before.byNumber(after.get(0).number());
      if (same != null && !Urls.fileName(same.url()).equals(Urls.fileName(after.get(0).url()))) {
        return Continuity.RESTARTED;
      }
    }
    return LiveEdge.compare(before, after);
  }

  private Instant published() {
    Instant time = Dates.iso(source.document.root().text("publishTime"));
    return Objects.requireNonNullElse(time, Instant.MIN);
  }
}
