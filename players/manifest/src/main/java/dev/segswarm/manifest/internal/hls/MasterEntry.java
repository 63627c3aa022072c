package dev.segswarm.manifest.internal.hls;

import dev.segswarm.manifest.internal.model.Codecs;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.manifest.internal.model.Traits;
import dev.segswarm.manifest.internal.text.Values;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * A master playlist's tag that names a rendition.
 *
 * @param index among the variants, or else among the entries of its type
 * @param uri as written; empty if the media is inside the variants
 * @param start of the tag's line
 * @param tagEnd of the tag's line
 * @param after the last of its lines
 */
record MasterEntry(
    String id,
    boolean variant,
    TrackType type,
    int index,
    Attributes tag,
    String uri,
    int start,
    int tagEnd,
    int after) {
  /** Keeps a rendition's id in a filtered playlist. Players ignore attributes they do not know. */
  static final String ID_ATTRIBUTE = "X-SEGSWARM-ID";

  /** The attributes with which a variant names its groups. */
  static final Map<TrackType, String> GROUP_ATTRIBUTES =
      Map.of(TrackType.AUDIO, "AUDIO", TrackType.VIDEO, "VIDEO", TrackType.TEXT, "SUBTITLES");

  String group() {
    return tag.get("GROUP-ID");
  }

  long bandwidth() {
    long peak = Values.whole(tag.get("BANDWIDTH"), 0);
    return Math.max(0, peak > 0 ? peak : Values.whole(tag.get("AVERAGE-BANDWIDTH"), 0));
  }

  /** A variant's groups by their type. */
  Map<TrackType, String> groups() {
    Map<TrackType, String> groups = new EnumMap<>(TrackType.class);
    GROUP_ATTRIBUTES.forEach(
        (groupType, attribute) -> {
          if (!tag.get(attribute).isEmpty()) {
            groups.put(groupType, tag.get(attribute));
          }
        });
    return groups;
  }

  Traits traits(String codecs, Variables variables) {
    String[] size = tag.get("RESOLUTION").split("[xX]", 2);
    List<String> roles = new ArrayList<>(Codecs.split(tag.get("CHARACTERISTICS")));
    if (tag.isYes("FORCED")) {
      roles.add("forced");
    }
    return new Traits(
        bandwidth(),
        variables.fill(codecs),
        "",
        size.length == 2 ? Values.count(size[0]) : 0,
        size.length == 2 ? Values.count(size[1]) : 0,
        Values.decimal(tag.get("FRAME-RATE"), 0),
        tag.get("VIDEO-RANGE"),
        variables.fill(tag.get("LANGUAGE")),
        variables.fill(tag.get("CHANNELS")),
        variables.fill(tag.get("NAME")),
        List.copyOf(roles),
        tag.isYes("DEFAULT"));
  }
}
