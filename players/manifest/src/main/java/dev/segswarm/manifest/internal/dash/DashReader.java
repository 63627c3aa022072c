package dev.segswarm.manifest.internal.dash;

import dev.segswarm.common.internal.Dates;
import dev.segswarm.common.internal.Urls;
import dev.segswarm.manifest.internal.model.Codecs;
import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.ReadContext;
import dev.segswarm.manifest.internal.model.Refresh;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.manifest.internal.model.Traits;
import dev.segswarm.manifest.internal.text.Impostors;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.text.SteeringAnswer;
import dev.segswarm.manifest.internal.text.Values;
import dev.segswarm.manifest.internal.text.Warnings;
import dev.segswarm.manifest.internal.timeline.Period;
import dev.segswarm.manifest.internal.timeline.RenditionIds;
import dev.segswarm.manifest.internal.xml.XmlElement;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads an MPD's periods and their Representations. */
public final class DashReader {
  private static final List<String> SEGMENT_INFO =
      List.of("SegmentTemplate", "SegmentList", "SegmentBase");

  private final RemoteElements document;
  private final XmlElement root;
  private final Limits limits;
  private final Warnings warnings;
  private final Timelines timelines;
  private final RenditionIds ids = new RenditionIds();
  private final Map<XmlElement, String> labels = new IdentityHashMap<>();
  private final List<Representation> representations = new ArrayList<>();
  private final Set<String> periodKeys = new HashSet<>();
  private @Nullable ManifestException firstFault;

  DashReader(RemoteElements document, Limits limits) {
    this.document = document;
    this.limits = limits;
    root = document.root();
    warnings = new Warnings(document.text());
    timelines = new Timelines(limits, warnings);
  }

  public static Manifest read(String text, ReadContext context) throws ManifestException {
    RemoteElements document = RemoteElements.resolve(text, context);
    XmlElement server = document.root().child("ContentSteering");
    SteeringAnswer steering = null;
    if (server != null && !server.text().isEmpty()) {
      String url = Urls.resolve(context.url(), server.text());
      steering = SteeringAnswer.initial(url, Codecs.split(server.text("defaultServiceLocation")));
    }
    Mpd previous = context.previous() instanceof Mpd mpd ? mpd : null;
    // A steering server's answer outlasts a refresh.
    if (steering != null && previous != null && previous.steeringAnswer() != null) {
      steering = previous.steeringAnswer();
    }
    return new DashReader(document, context.limits()).read(context.url(), steering, previous);
  }

  /** Reads the MPD that a patch makes of {@link ReadContext#previous}. */
  public static Manifest readPatch(String text, ReadContext context) throws ManifestException {
    if (!(context.previous() instanceof Mpd previous)) {
      throw Impostors.refuse("an MPD patch, without the MPD that it changes");
    }
    return read(MpdPatch.apply(text, previous.document(), context.limits()), context);
  }

  Mpd read(String url, @Nullable SteeringAnswer steering, @Nullable Mpd previous)
      throws ManifestException {
    boolean dynamic = root.text("type").equals("dynamic");
    Instant timeZero = dynamic ? timeZero() : null;
    Duration total = duration(root, "mediaPresentationDuration");
    Duration timeShift = duration(root, "timeShiftBufferDepth");
    BaseUrls bases = BaseUrls.of(url, steering).inner(root);
    List<XmlElement> periods = root.children("Period");
    Duration end = Duration.ZERO;
    for (int i = 0; i < periods.size(); i++) {
      XmlElement element = periods.get(i);
      boolean last = i == periods.size() - 1;
      Duration start = Objects.requireNonNullElse(duration(element, "start"), end);
      Duration length = duration(element, "duration");
      Duration next = last ? total : duration(periods.get(i + 1), "start");
      if (length == null && next != null && next.compareTo(start) >= 0) {
        length = next.minus(start);
      }
      if (start.getSeconds() > Values.MAX_SECONDS) {
        throw element.fault("starts after thousands of years");
      }
      Period period =
          new Period(key(element, start), start, length, last && !dynamic, timeZero, timeShift);
      int first = representations.size();
      readPeriod(element, period, bases.inner(element));
      end = length != null ? start.plus(length) : listedEnd(first, start);
    }
    if (firstFault != null && representations.isEmpty()) {
      throw firstFault;
    }
    Refresh refresh = refresh(url, timeZero);
    return new Mpd(
        new Mpd.Source(
            document,
            url,
            steering,
            limits,
            Stream.concat(document.warnings().stream(), warnings.list().stream()).toList()),
        List.copyOf(representations),
        dynamic ? null : Objects.requireNonNullElse(total, end),
        refresh,
        previous);
  }

  private void readPeriod(XmlElement element, Period period, BaseUrls bases)
      throws ManifestException {
    Refusals.checkRenditions(periodKeys.size(), limits);
    List<XmlElement> sets = element.children("AdaptationSet");
    Refusals.checkRenditions(sets.size(), limits);
    for (int set = 0; set < sets.size(); set++) {
      BaseUrls setBases = bases.inner(sets.get(set));
      for (XmlElement representation : sets.get(set).children("Representation")) {
        Refusals.checkRenditions(representations.size() + 1, limits);
        Scope scope = new Scope(List.of(representation, sets.get(set), element));
        try {
          representations.add(read(scope, period, set, setBases.inner(representation)));
        } catch (ManifestException fault) {
          if (fault.reason() == ManifestException.Reason.LIMIT) {
            throw fault;
          }
          representation.warn(warnings, "is left out: " + fault.getMessage());
          firstFault = firstFault == null ? fault : firstFault;
        }
      }
    }
  }

  private Representation read(Scope scope, Period period, int set, BaseUrls bases)
      throws ManifestException {
    XmlElement element = scope.innermost();
    String name = element.text("id");
    TrackType type = Descriptions.type(scope);
    Traits traits =
        Descriptions.traits(scope, label -> labels.computeIfAbsent(label, XmlElement::text));
    Scope info = segmentInfo(scope);
    Media media = new Media(info, bases, period, name, traits.bitrate(), limits);
    Addressing addressing;
    if (isSequence(info)) {
      long lastNumber =
          scope
              .property("/last-segment-number")
              .map(p -> Values.whole(p.get("value"), -1))
              .orElse(-1L);
      addressing = new Sequence(media, timelines, lastNumber);
      if (period.timeZero() == null
          && period.duration() == null
          && addressing.schedule().timeline().isOpen()) {
        element.warn(
            warnings, "has segments without end, as neither period nor MPD has a duration");
      }
    } else {
      addressing = SingleFile.of(media, type, traits.mimeType());
    }
    return new Representation(
        ids.next(element, period.key() + "\n" + type + "\n" + name),
        type,
        traits,
        new Placement.InPeriod(period.key(), period.start(), period.duration(), set, name),
        element,
        scope.elements().get(1),
        media,
        addressing);
  }

  /** The innermost kind of segment information wins, and inherits from a SegmentBase too. */
  private static Scope segmentInfo(Scope scope) {
    Scope base = scope.nested("SegmentBase");
    for (XmlElement level : scope.elements()) {
      for (String kind : SEGMENT_INFO) {
        if (level.child(kind) != null && !kind.equals("SegmentBase")) {
          return new Scope(
              Stream.concat(scope.nested(kind).elements().stream(), base.elements().stream())
                  .toList());
        }
      }
      if (level.child("SegmentBase") != null && base.get("indexRange") != null) {
        break;
      }
    }
    return base;
  }

  private static boolean isSequence(Scope info) {
    return !info.isEmpty()
        && (info.innermost().name().equals("SegmentList") || info.get("media") != null);
  }

  private String key(XmlElement period, Duration start) {
    String id = period.text("id");
    String key = id.isEmpty() || periodKeys.contains(id) ? id + "@" + start : id;
    if (!periodKeys.add(key)) {
      key += "#" + periodKeys.size();
      periodKeys.add(key);
    }
    return key;
  }

  /** Where the listed segments of a period without a duration end. */
  private Duration listedEnd(int firstRepresentation, Duration start) {
    Duration end = start;
    for (Representation each :
        representations.subList(firstRepresentation, representations.size())) {
      Duration own = each.addressing().schedule().listedEnd();
      end = each.addressing() instanceof Sequence && own.compareTo(end) > 0 ? own : end;
    }
    return end;
  }

  private Instant timeZero() {
    Instant zero = Dates.iso(root.text("availabilityStartTime"));
    if (zero == null) {
      root.warn(warnings, "is dynamic, but has no valid availabilityStartTime; taking 1970");
    }
    return Objects.requireNonNullElse(zero, Instant.EPOCH);
  }

  private Refresh refresh(String url, @Nullable Instant timeZero) {
    Duration target =
        representations.stream()
            .filter(r -> r.addressing() instanceof Sequence)
            .filter(r -> r.type() == TrackType.VIDEO || r.type() == TrackType.AUDIO)
            .map(r -> r.addressing().schedule().longest())
            .filter(longest -> !longest.isZero())
            .max(Comparator.naturalOrder())
            .or(() -> Optional.ofNullable(duration(root, "maxSegmentDuration")))
            .filter(longest -> !longest.isZero())
            .orElse(Duration.ofSeconds(4));
    if (timeZero == null) {
      return Refresh.never(target);
    }
    Duration interval = duration(root, "minimumUpdatePeriod");
    XmlElement location = root.child("Location");
    Scope service = new Scope(List.of(root)).nested("ServiceDescription").nested("Latency");
    int latencyMillis = Values.count(service.get("target"));
    return new Refresh(
        target,
        // Zero means that it may change with any segment.
        interval != null && interval.isZero() ? target : interval,
        location == null ? null : Urls.resolve(url, location.text()),
        latencyMillis > 0
            ? Duration.ofMillis(latencyMillis)
            : duration(root, "suggestedPresentationDelay"),
        timeZero,
        root.children("UTCTiming").stream()
            .limit(Descriptions.MOST)
            .flatMap(timing -> timeSources(timing, url))
            .toList());
  }

  private static Stream<Refresh.TimeSource> timeSources(XmlElement timing, String base) {
    String scheme = timing.text("schemeIdUri");
    String value = timing.text("value");
    if (scheme.contains(":direct:")) {
      return Stream.of(new Refresh.TimeSource(Refresh.TimeSource.Method.DIRECT, value));
    }
    boolean head = scheme.contains(":http-head:");
    if (value.isEmpty()
        || !(head || scheme.contains(":http-iso:") || scheme.contains(":http-xsdate:"))) {
      return Stream.of();
    }
    Refresh.TimeSource.Method method =
        head ? Refresh.TimeSource.Method.DATE_HEADER : Refresh.TimeSource.Method.BODY;
    return Arrays.stream(value.split("\\s+"))
        .limit(Descriptions.MOST)
        .map(url -> new Refresh.TimeSource(method, Urls.resolve(base, url)));
  }

  private @Nullable Duration duration(XmlElement element, String attribute) {
    String written = element.get(attribute);
    Duration duration = written == null ? null : Values.period(written);
    if (written != null && duration == null) {
      element.warn(
          warnings, attribute + " " + Refusals.quote(written) + " is no duration, and is ignored");
    }
    return duration;
  }
}
