package dev.segswarm.cli;

import dev.segswarm.common.internal.JsonWriter;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestKind;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Traits;
import dev.segswarm.player.internal.Inspection;
import java.math.BigDecimal;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The lines of {@code inspect --json}. They are ASCII, so that no terminal's encoding matters. */
final class InspectionJson {
  private final JsonWriter json = JsonWriter.ascii();

  private InspectionJson() {
    json.beginObject();
  }

  static String error(String message) {
    InspectionJson writer = new InspectionJson();
    writer.text("error", message);
    return writer.finish();
  }

  static String of(Inspection inspection, boolean parts) {
    InspectionJson writer = new InspectionJson();
    writer.write(inspection, parts);
    return writer.finish();
  }

  private void write(Inspection inspection, boolean parts) {
    Manifest manifest = inspection.manifest();
    Duration duration = manifest.duration();
    text("kind", manifest.kind().label());
    json.field("streams", inspection.streams());
    json.field("segments", inspection.segments());
    text("firstUrl", inspection.firstUrl());
    text("lastUrl", inspection.lastUrl());
    json.field("live", manifest.kind() == ManifestKind.HLS_MASTER ? null : manifest.live());
    json.field("seconds", duration == null ? null : BigDecimal.valueOf(duration.toMillis(), 3));
    text("swarmId", inspection.swarmId());
    write(inspection.site());
    json.name("renditions").beginArray();
    for (Inspection.Track track : inspection.tracks()) {
      write(track, parts);
    }
    json.endArray();
    json.field("warnings", manifest.warnings());
  }

  private void write(Inspection.@Nullable Site site) {
    if (site == null) {
      return;
    }
    json.name("site").beginObject();
    text("title", site.title());
    text("software", site.software());
    text("dialect", site.dialect().toString());
    text("manifestUrl", site.manifestUrl());
    text("tracker", site.tracker());
    text("hashList", site.hashList());
    text("notShared", site.notShared());
    json.endObject();
  }

  private void write(Inspection.Track track, boolean parts) {
    Rendition rendition = track.rendition();
    Traits traits = rendition.traits();
    json.beginObject();
    text("id", rendition.id());
    json.field("type", rendition.type());
    stated("bitrate", traits.bitrate());
    text("codecs", traits.codecs());
    stated("width", traits.width());
    stated("height", traits.height());
    stated("frameRate", traits.frameRate());
    text("language", traits.language());
    text("channels", traits.channels());
    text("name", traits.name());
    json.field("roles", traits.roles());
    text(
        "period",
        rendition.placement() instanceof Placement.InPeriod place ? place.period() : null);
    json.field("segments", track.segments());
    json.name("swarms").beginArray();
    for (Inspection.Swarm swarm : track.swarms()) {
      if (parts || !swarm.parts()) {
        json.beginObject();
        text("dialect", swarm.dialect().toString());
        text("streamSwarmId", swarm.id());
        text("infoHash", swarm.infoHash());
        text("infoHashHex", swarm.infoHashHex());
        json.field("parts", swarm.parts());
        json.endObject();
      }
    }
    json.endArray();
    json.endObject();
  }

  /** What the manifest does not say is null. */
  private void text(String name, @Nullable String value) {
    json.field(name, value == null || value.isEmpty() ? null : value);
  }

  private void stated(String name, Number value) {
    json.field(name, value.doubleValue() == 0 ? null : value);
  }

  private String finish() {
    return json.endObject().toString();
  }
}
