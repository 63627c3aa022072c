package dev.segswarm.manifest.internal.dash;

import dev.segswarm.manifest.internal.dash.Timelines.Numbered;
import dev.segswarm.manifest.internal.model.Located;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.text.Values;
import dev.segswarm.manifest.internal.timeline.Schedule;
import dev.segswarm.manifest.internal.timeline.Timeline;
import dev.segswarm.manifest.internal.timeline.Timescale;
import dev.segswarm.manifest.internal.xml.XmlElement;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Segments that a SegmentTemplate implies or a SegmentList names. */
final class Sequence implements Addressing {
  private final Media media;
  private final Numbered numbered;
  private final Schedule schedule;
  private final @Nullable SubSegments subSegments;
  private final long startNumber;
  private final long limit;

  /** Null for a template. */
  private final @Nullable List<XmlElement> list;

  Sequence(Media media, Timelines timelines, long lastNumber) throws ManifestException {
    this.media = media;
    Scope info = media.info();
    list = info.innermost().name().equals("SegmentList") ? info.children("SegmentURL") : null;
    startNumber = media.bounded("startNumber", 1);
    for (String template : List.of("media", "initialization", "index", "bitstreamSwitching")) {
      UrlTemplate.check(info.text(template), media.name());
    }
    Timescale scale = media.timescale();
    long offset = media.bounded("presentationTimeOffset", 0);
    XmlElement timeline = info.child("SegmentTimeline");
    long duration = media.bounded("duration", 0);
    Schedule whole;
    if (timeline != null) {
      numbered = timelines.of(timeline);
      whole = media.schedule(numbered.timeline(), scale, offset, false);
    } else {
      whole = duration > 0 ? byDuration(scale, duration) : evenly();
      numbered = new Numbered(whole.timeline());
    }
    if (UrlTemplate.hasSubNumber(info.text("media"))) {
      long each = Math.max(1, Math.min(media.bounded("k", 1), SubSegments.MOST));
      subSegments =
          SubSegments.of(
              whole.timeline(),
              numbered.subSegments().isEmpty()
                  ? new TreeMap<>(Map.of(0L, each))
                  : numbered.subSegments(),
              media.limits());
      long stretch = subSegments.stretch();
      Timescale finer = Timescale.read(Long.toString(whole.scale().perSecond() * stretch), 1);
      schedule =
          media.schedule(
              subSegments.timeline(),
              finer,
              Math.min(whole.offset(), Timeline.MAX_TICKS / stretch) * stretch,
              false);
    } else {
      subSegments = null;
      schedule = whole;
    }
    long endNumber = Values.whole(info.get("endNumber"), lastNumber);
    long numbers =
        endNumber < 0 ? Long.MAX_VALUE : Math.min(endNumber, Timeline.MAX_TICKS) + 1 - startNumber;
    if (subSegments != null && numbers > 0 && subSegments.indexOf(numbers, 1) >= 0) {
      numbers = subSegments.indexOf(numbers, 1);
    }
    limit = Math.max(0, list == null ? numbers : Math.min(numbers, list.size()));
    if (media.period().timeZero() == null || list != null) {
      Refusals.checkSegments(Math.min(limit, schedule.limit()), media.limits());
    }
  }

  @Override
  public Schedule schedule() {
    return schedule;
  }

  @Override
  public SegmentList segments(Instant now) {
    return schedule.segments(now, limit, media.limits().maxSegments(), init(), this::resource);
  }

  @Override
  public @Nullable Resource init() {
    return media.init();
  }

  @Override
  public boolean usesBaseFile() {
    XmlElement init = media.info().child("Initialization");
    return (init != null && init.get("sourceURL") == null)
        || (list != null && !list.isEmpty() && list.get(0).get("media") == null);
  }

  SegmentList written(Instant now) {
    return schedule.timeline().isOpen()
        ? segments(now)
        : schedule.written(limit, init(), this::resource);
  }

  List<XmlElement> list() {
    return list == null ? List.of() : list;
  }

  /** Whether segments are named by number and nothing else says when they are. */
  boolean isCountedList() {
    return list != null && media.info().child("SegmentTimeline") == null;
  }

  boolean startsLate() {
    return isCountedList() && startNumber > 1 && media.period().timeZero() == null;
  }

  /** What names a listed segment in every refresh. */
  String keyOf(int index) {
    return isCountedList() || index >= schedule.timeline().listed()
        ? LocalNames.BY_NUMBER + numbered.number(index, startNumber)
        : LocalNames.BY_TIME + schedule.timeline().start(index);
  }

  /** The segment that a player asks for by number or by time, or the index that goes with it. */
  @Nullable Located locate(
      Rendition rendition, boolean byTime, long value, long subNumber, boolean wantsIndex) {
    if (subSegments != null) {
      return wantsIndex ? null : locate(rendition, subSegments, byTime, value, subNumber);
    }
    long index = byTime ? schedule.indexStartingAt(value) : numbered.index(value, startNumber);
    Timeline timeline = schedule.timeline();
    boolean live = media.period().timeZero() != null;
    long known = timeline.isOpen() ? Timeline.MAX_TICKS / timeline.longest() : timeline.listed();
    boolean timed = index >= 0 && index < Math.min(limit, known);
    Resource resource;
    if (wantsIndex) {
      resource = timed ? indexOf(index) : null;
    } else if (timed && index < schedule.limit()) {
      return new Located.Media(rendition, schedule.segment(index, resource(index), init()));
    } else if (list != null) {
      resource = index >= 0 && index < list.size() ? resource(index) : null;
    } else if (byTime && schedule.byDuration() && (!timed || index > schedule.limit())) {
      // Players disagree on whether such a time includes the presentation time offset.
      resource = byPlayersTime(value);
    } else if (byTime && live && !timed) {
      long number = numbered.number(timeline.startingBefore(value), startNumber);
      Resource named = Objects.requireNonNull(media.filled("media", number, value));
      return isOutside(value)
          ? new Located.Media(rendition, schedule.unlisted(value, named, init()))
          : new Located.Header(rendition, named);
    } else if (timed && (!timeline.isOpen() || index == schedule.limit())) {
      // Players round in their own ways, and some ask for what lies just past the period's end.
      resource = resource(index);
    } else {
      resource = live && !byTime && !timed ? media.filled("media", value, 0) : null;
    }
    return resource == null ? null : new Located.Header(rendition, resource);
  }

  /** A live player may ask for a sub-segment that our reading of the MPD does not list yet. */
  private @Nullable Located locate(
      Rendition rendition, SubSegments pieces, boolean byTime, long value, long subNumber) {
    Timeline sequences = numbered.timeline();
    long sequence = byTime ? sequences.startingBefore(value) : numbered.index(value, startNumber);
    long known =
        sequences.isOpen()
            ? Timeline.MAX_TICKS / sequences.longest() / pieces.stretch()
            : sequences.listed();
    boolean listed =
        sequence >= 0 && sequence < known && (!byTime || sequences.start(sequence) == value);
    long index = listed ? pieces.indexOf(sequence, subNumber) : -1;
    if (index >= 0 && index < Math.min(limit, schedule.limit())) {
      return new Located.Media(rendition, schedule.segment(index, resource(index), init()));
    }
    long number = byTime ? numbered.number(sequence, startNumber) : value;
    Resource unlisted =
        Objects.requireNonNull(media.filled("media", number, byTime ? value : 0, subNumber));
    return listed || media.period().timeZero() != null
        ? new Located.Header(rendition, unlisted)
        : null;
  }

  private @Nullable Resource byPlayersTime(long ticks) {
    long within = ticks - media.bounded("presentationTimeOffset", 0);
    boolean usable = within >= 0 && UrlTemplate.hasTime(media.info().text("media"));
    long index = !usable ? -1 : schedule.timeline().startingBefore(within);
    return index < 0 || index > Math.min(limit, schedule.limit())
        ? null
        : media.filled("media", numbered.number(index, startNumber), ticks);
  }

  private boolean isOutside(long ticks) {
    Timeline timeline = schedule.timeline();
    return timeline.listed() == 0
        || ticks < timeline.start(0)
        || (!timeline.isOpen() && ticks >= timeline.end(timeline.listed() - 1));
  }

  private Resource resource(long index) {
    if (list == null) {
      return Objects.requireNonNull(filled("media", index));
    }
    Function<String, @Nullable String> entry = list.get((int) index).glance();
    String url = Objects.requireNonNullElse(entry.apply("media"), "");
    return media.bases().resolve(url, Media.range(entry.apply("mediaRange")));
  }

  private @Nullable Resource indexOf(long index) {
    if (list == null) {
      return filled("index", index);
    }
    Function<String, @Nullable String> entry = list.get((int) index).glance();
    String url = entry.apply("index");
    return url == null ? null : media.bases().resolve(url, Media.range(entry.apply("indexRange")));
  }

  private @Nullable Resource filled(String template, long index) {
    long sequence = subSegments == null ? index : subSegments.sequenceOf(index);
    long subNumber = subSegments == null ? 1 : subSegments.subNumberOf(index);
    return media.filled(
        template,
        numbered.number(sequence, startNumber),
        numbered.timeline().start(sequence),
        subNumber);
  }

  /** Time counts from zero whatever the presentation time offset, as it does in players. */
  private Schedule byDuration(Timescale scale, long duration) {
    if (list == null) {
      return media.schedule(Timeline.uniform(0, duration), scale, 0, true);
    }
    // A live list slides, and only its start number says how far.
    long skipped = media.period().timeZero() == null ? 0 : Math.max(0, startNumber - 1);
    Timeline.Builder runs = new Timeline.Builder(1);
    if (skipped <= Timeline.MAX_TICKS / duration) {
      runs.add(skipped * duration, duration, list.size());
    }
    return media.schedule(runs.build(false), scale, 0, runs.count() > 0);
  }

  /** Without a duration, the segments share the period. */
  private Schedule evenly() {
    Schedule whole = media.whole();
    if (list == null || list.size() < 2) {
      return whole;
    }
    long share =
        media.period().duration() == null ? 1000 : whole.timeline().longest() / list.size();
    return byDuration(whole.scale(), Math.max(1, share));
  }
}
