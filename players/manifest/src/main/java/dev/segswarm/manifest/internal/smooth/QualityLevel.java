package dev.segswarm.manifest.internal.smooth;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.manifest.internal.model.CodecSetup;
import dev.segswarm.manifest.internal.model.DrmSystem;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.manifest.internal.model.Traits;
import dev.segswarm.manifest.internal.text.Values;
import dev.segswarm.manifest.internal.timeline.Schedule;
import dev.segswarm.manifest.internal.xml.XmlElement;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.regex.Pattern;

/**
 * One rendition of a StreamIndex.
 *
 * @param stream names its StreamIndex in a rewritten manifest
 * @param template the StreamIndex's {@code Url}, as written
 * @param attributes its custom attributes as a URL has them
 */
record QualityLevel(
    String id,
    TrackType type,
    Traits traits,
    Placement placement,
    XmlElement element,
    String stream,
    String manifestUrl,
    String template,
    String attributes,
    Schedule schedule,
    List<XmlElement> protectionHeaders)
    implements Rendition {
  static final Pattern BITRATE = Pattern.compile("\\{[bB]itrate}");
  static final Pattern START_TIME = Pattern.compile("\\{start[ _]time}");
  static final String ATTRIBUTES = "{CustomAttributes}";

  @Override
  public SegmentList segments(Instant now) {
    return schedule.segments(
        now, Long.MAX_VALUE, Integer.MAX_VALUE, null, i -> fragment(schedule.timeline().start(i)));
  }

  @Override
  public CodecSetup codecSetup() {
    return new CodecSetup(
        element.text("CodecPrivateData").strip(),
        Values.count(element.get("SamplingRate")),
        (int) Values.whole(element.get("NALUnitLengthField"), Integer.BYTES),
        schedule.scale().perSecond());
  }

  @Override
  public List<DrmSystem> drmSystems() {
    List<DrmSystem> systems = new ArrayList<>();
    for (XmlElement header : type == TrackType.TEXT ? List.<XmlElement>of() : protectionHeaders) {
      UUID system = DrmSystem.parseId(header.text("SystemID"));
      if (system != null) {
        systems.add(DrmSystem.of(system, "", List.of(), "", header.text(), ""));
      }
    }
    return List.copyOf(systems);
  }

  Resource fragment(long ticks) {
    String url = BITRATE.matcher(template).replaceAll(String.valueOf(traits.bitrate()));
    url = START_TIME.matcher(url).replaceAll(String.valueOf(ticks));
    if (attributes.isEmpty()) {
      url = url.replace("," + ATTRIBUTES, "");
    }
    return Resource.of(Urls.resolve(manifestUrl, url.replace(ATTRIBUTES, attributes)), null);
  }

  /** Leaves out the URLs, which may hold tokens. */
  @Override
  public String toString() {
    return type + " " + id;
  }
}
