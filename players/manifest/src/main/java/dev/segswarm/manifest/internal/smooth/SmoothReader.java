package dev.segswarm.manifest.internal.smooth;

import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.ReadContext;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.manifest.internal.model.Traits;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.text.Values;
import dev.segswarm.manifest.internal.text.Warnings;
import dev.segswarm.manifest.internal.timeline.Period;
import dev.segswarm.manifest.internal.timeline.RenditionIds;
import dev.segswarm.manifest.internal.timeline.Schedule;
import dev.segswarm.manifest.internal.timeline.Timeline;
import dev.segswarm.manifest.internal.timeline.Timescale;
import dev.segswarm.manifest.internal.xml.XmlElement;
import dev.segswarm.manifest.internal.xml.XmlParser;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads a Smooth Streaming client manifest. */
public final class SmoothReader {
  private static final long DEFAULT_TIMESCALE = 10_000_000;
  private static final int LONGEST_ATTRIBUTES = 256;

  /** A start code, then a sequence parameter set: its profile, constraints and level. */
  private static final Pattern SPS = Pattern.compile("00000001[0246]7(\\p{XDigit}{6})");

  private final ReadContext context;
  private final XmlElement root;
  private final Warnings warnings;
  private final RenditionIds ids = new RenditionIds();
  private final RenditionIds streamIds = new RenditionIds();
  private final List<QualityLevel> levels = new ArrayList<>();
  private final Map<XmlElement, String> streams = new LinkedHashMap<>();

  private SmoothReader(String text, ReadContext context) throws ManifestException {
    this.context = context;
    root = XmlParser.document(text, context.limits());
    warnings = new Warnings(text);
  }

  public static Manifest read(String text, ReadContext context) throws ManifestException {
    return new SmoothReader(text, context).read(text);
  }

  private Manifest read(String text) throws ManifestException {
    boolean live = root.text("IsLive").equalsIgnoreCase("true");
    Timescale scale = Timescale.read(root.get("TimeScale"), DEFAULT_TIMESCALE);
    Duration length = scale.duration(Math.max(0, Values.whole(root.get("Duration"), 0)));
    Period period = new Period("", Duration.ZERO, null, !live, null, null);
    for (XmlElement stream : root.children("StreamIndex")) {
      Timescale own = Timescale.read(stream.get("TimeScale"), scale.perSecond());
      Timeline timeline = timeline(stream.children("c"), own.ticks(length));
      readStream(stream, new Schedule(timeline, own, 0, false, period, Duration.ZERO));
    }
    return new SmoothManifest(
        text, context, streams, List.copyOf(levels), live ? null : length, warnings.list());
  }

  private void readStream(XmlElement stream, Schedule schedule) throws ManifestException {
    String kind = stream.text("Type").toLowerCase(Locale.ROOT);
    TrackType type =
        switch (kind) {
          case "video" -> stream.text("Subtype").equals("ZOET") ? TrackType.TRICK : TrackType.VIDEO;
          case "audio" -> TrackType.AUDIO;
          default -> TrackType.TEXT;
        };
    String name = kind + "\n" + stream.text("Name") + "\n" + stream.text("Language");
    String streamId = streamIds.next(stream, name);
    int set = streams.size();
    streams.put(stream, streamId);
    Refusals.checkRenditions(streams.size(), context.limits());
    if (stream.text("Url").isEmpty() && schedule.timeline().listed() > 0) {
      stream.warn(warnings, "has no Url, so its fragments cannot be fetched");
    }
    XmlElement protection = root.child("Protection");
    for (XmlElement level : stream.children("QualityLevel")) {
      Refusals.checkRenditions(levels.size() + 1, context.limits());
      Traits traits = traits(type, stream, level);
      String attributes = customAttributes(level);
      levels.add(
          new QualityLevel(
              ids.next(level, streamId + traits.bitrate() + attributes),
              type,
              traits,
              new Placement.InPeriod("", Duration.ZERO, null, set, level.text("Index")),
              level,
              streamId,
              context.url(),
              stream.text("Url"),
              attributes,
              schedule,
              protection == null ? List.of() : protection.children("ProtectionHeader")));
    }
  }

  /**
   * Unlike in DASH, {@code r} counts the fragment itself, and a duration may be left to the next.
   */
  private Timeline timeline(List<XmlElement> chunks, long length) throws ManifestException {
    Timeline.Builder builder = new Timeline.Builder(chunks.size());
    for (int i = 0; i < chunks.size(); i++) {
      Function<String, @Nullable String> chunk = chunks.get(i).glance();
      long start = Values.whole(chunk.apply("t"), builder.end());
      long duration = Values.whole(chunk.apply("d"), 0);
      if (duration == 0) {
        long until = i + 1 < chunks.size() ? Values.whole(chunks.get(i + 1).get("t"), 0) : length;
        duration = until > start || i + 1 < chunks.size() ? until - start : builder.longest();
      }
      long count = Math.max(1, Math.min(Values.whole(chunk.apply("r"), 1), Timeline.MAX_TICKS));
      Refusals.checkSegments(builder.count() + count, context.limits());
      if (!builder.add(start, duration, count)) {
        chunks.get(i).warn(warnings, "is ignored: it has no duration, or its time is out of order");
      }
    }
    return builder.build(false);
  }

  private static Traits traits(TrackType type, XmlElement stream, XmlElement level) {
    String subtype = stream.text("Subtype");
    return new Traits(
        Math.max(0, Values.whole(level.get("Bitrate"), 0)),
        codec(level),
        switch (type) {
          case AUDIO -> "audio/mp4";
          case TEXT -> "application/mp4";
          default -> "video/mp4";
        },
        Math.max(Values.count(level.get("MaxWidth")), Values.count(level.get("Width"))),
        Math.max(Values.count(level.get("MaxHeight")), Values.count(level.get("Height"))),
        0,
        "",
        stream.text("Language"),
        level.text("Channels"),
        stream.text("Name"),
        switch (subtype) {
          case "SUBT" -> List.of("subtitle");
          case "CAPT" -> List.of("caption");
          case "DESC" -> List.of("description");
          default -> List.of();
        },
        false);
  }

  private static String codec(XmlElement level) {
    String fourCc = level.text("FourCC").toLowerCase(Locale.ROOT);
    Matcher sps = SPS.matcher(level.text("CodecPrivateData"));
    return switch (fourCc) {
      case "h264", "avc1", "davc" ->
          sps.find() ? "avc1." + sps.group(1).toLowerCase(Locale.ROOT) : "avc1";
      case "aacl" -> "mp4a.40.2";
      case "aach" -> "mp4a.40.5";
      case "ttml", "dfxp" -> "stpp";
      default -> fourCc;
    };
  }

  private static String customAttributes(XmlElement level) throws ManifestException {
    String joined =
        level.children("CustomAttributes").stream()
            .flatMap(list -> list.children("Attribute").stream())
            .map(attribute -> attribute.text("Name") + "=" + attribute.text("Value"))
            .collect(Collectors.joining(","));
    if (joined.length() > LONGEST_ATTRIBUTES) {
      throw Refusals.overLimit("the length of CustomAttributes", LONGEST_ATTRIBUTES, "characters");
    }
    return joined;
  }
}
