package dev.segswarm.manifest.internal.dash;

import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.manifest.internal.text.Values;
import dev.segswarm.manifest.internal.timeline.Period;
import dev.segswarm.manifest.internal.timeline.Schedule;
import dev.segswarm.manifest.internal.timeline.Timeline;
import dev.segswarm.manifest.internal.timeline.Timescale;
import dev.segswarm.manifest.internal.xml.XmlElement;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What the three ways of addressing segments have in common.
 *
 * @param info the SegmentTemplate, SegmentList or SegmentBase elements that apply
 * @param name the Representation's own id
 */
record Media(
    Scope info, BaseUrls bases, Period period, String name, long bandwidth, Limits limits) {
  Timescale timescale() throws ManifestException {
    return Timescale.read(info.get("timescale"), 1);
  }

  /** An attribute in ticks, or a segment number. */
  long bounded(String attribute, long fallback) {
    return Math.max(0, Math.min(Timeline.MAX_TICKS, Values.whole(info.get(attribute), fallback)));
  }

  /** A timeline in this period. No segment can be requested before it starts. */
  Schedule schedule(Timeline timeline, Timescale scale, long offset, boolean byDuration) {
    double early = bases.earlySeconds() + BaseUrls.earlySeconds(info);
    double longest = Math.min(Values.MAX_SECONDS, (double) timeline.longest() / scale.perSecond());
    Duration offsetTime = Values.micros(Math.round(Math.min(early, longest) * 1e6));
    return new Schedule(timeline, scale, offset, byDuration, period, offsetTime);
  }

  /** One segment that fills the period. */
  Schedule whole() {
    Timescale millis = new Timescale(1000);
    Duration length = period.duration();
    Timeline.Builder one = new Timeline.Builder(1);
    one.add(0, length == null ? 1000 : Math.max(1, millis.ticks(length.plusNanos(499_999))), 1);
    return schedule(one.build(false), millis, 0, false);
  }

  /** The template in an attribute filled in for a segment, if there is that attribute. */
  @Nullable Resource filled(String attribute, long number, long time) {
    return filled(attribute, number, time, 1);
  }

  @Nullable Resource filled(String attribute, long number, long time, long subNumber) {
    String template = info.get(attribute);
    return template == null
        ? null
        : bases.resolve(UrlTemplate.fill(template, name, bandwidth, number, time, subNumber), null);
  }

  /** An Initialization or a similar element, or the template that stands for it. */
  @Nullable Resource header(String attribute, String element) {
    Resource filled = filled(attribute, 0, 0);
    XmlElement child = info.child(element);
    if (filled != null || child == null) {
      return filled;
    }
    return bases.resolve(child.text("sourceURL"), range(child.get("range")));
  }

  @Nullable Resource init() {
    return header("initialization", "Initialization");
  }

  /** Reads {@code first-last} or {@code first-}; anything else is no range. */
  static @Nullable Span range(@Nullable String written) {
    String[] ends = written == null ? new String[0] : written.split("-", 2);
    long first = ends.length == 2 ? Values.whole(ends[0], -1) : -1;
    if (first < 0 || first > Timeline.MAX_TICKS) {
      return null;
    }
    long last = Values.whole(ends[1], -1);
    return new Span(first, last < first || last > Timeline.MAX_TICKS ? -1 : last - first + 1);
  }
}
