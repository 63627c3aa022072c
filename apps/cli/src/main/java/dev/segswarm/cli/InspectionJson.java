package dev.segswarm.cli;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestKind;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Traits;
import dev.segswarm.player.internal.inspect.Inspection;
import java.io.IOException;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The lines of {@code inspect --json}. They are ASCII, so that no terminal's encoding matters. */
final class InspectionJson {
  private static final JsonFactory FACTORY =
      JsonFactory.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  private final StringWriter line = new StringWriter();
  private final JsonGenerator json = FACTORY.createGenerator(line);

  private InspectionJson() throws IOException {
    json.writeStartObject();
  }

  static String error(String message) throws IOException {
    InspectionJson writer = new InspectionJson();
    writer.text("error", message);
    return writer.finish();
  }

  static String of(Inspection inspection, boolean parts) throws IOException {
    InspectionJson writer = new InspectionJson();
    writer.write(inspection, parts);
    return writer.finish();
  }

  private void write(Inspection inspection, boolean parts) throws IOException {
    Manifest manifest = inspection.manifest();
    Duration duration = manifest.duration();
    text("kind", manifest.kind().label());
    json.writeNumberField("streams", inspection.streams());
    json.writeObjectField("segments", inspection.segments());
    text("firstUrl", inspection.firstUrl());
    text("lastUrl", inspection.lastUrl());
    json.writeObjectField(
        "live", manifest.kind() == ManifestKind.HLS_MASTER ? null : manifest.live());
    json.writeObjectField(
        "seconds", duration == null ? null : BigDecimal.valueOf(duration.toMillis(), 3));
    text("swarmId", inspection.swarmId());
    json.writeArrayFieldStart("renditions");
    for (Inspection.Track track : inspection.tracks()) {
      write(track, parts);
    }
    json.writeEndArray();
    texts("warnings", manifest.warnings());
  }

  private void write(Inspection.Track track, boolean parts) throws IOException {
    Rendition rendition = track.rendition();
    Traits traits = rendition.traits();
    json.writeStartObject();
    text("id", rendition.id());
    text("type", rendition.type().name().toLowerCase(Locale.ROOT));
    stated("bitrate", traits.bitrate());
    text("codecs", traits.codecs());
    stated("width", traits.width());
    stated("height", traits.height());
    stated("frameRate", traits.frameRate());
    text("language", traits.language());
    text("channels", traits.channels());
    text("name", traits.name());
    texts("roles", traits.roles());
    text(
        "period",
        rendition.placement() instanceof Placement.InPeriod place ? place.period() : null);
    json.writeObjectField("segments", track.segments());
    json.writeArrayFieldStart("swarms");
    for (Inspection.Swarm swarm : track.swarms()) {
      if (parts || !swarm.parts()) {
        json.writeStartObject();
        text("dialect", swarm.dialect().toString());
        text("streamSwarmId", swarm.id());
        text("infoHash", swarm.infoHash());
        text("infoHashHex", swarm.infoHashHex());
        json.writeBooleanField("parts", swarm.parts());
        json.writeEndObject();
      }
    }
    json.writeEndArray();
    json.writeEndObject();
  }

  /** What the manifest does not say is null. */
  private void text(String name, @Nullable String value) throws IOException {
    json.writeObjectField(name, value == null || value.isEmpty() ? null : value);
  }

  private void stated(String name, Number value) throws IOException {
    json.writeObjectField(name, value.doubleValue() == 0 ? null : value);
  }

  private void texts(String name, List<String> values) throws IOException {
    json.writeFieldName(name);
    json.writeArray(values.toArray(String[]::new), 0, values.size());
  }

  private String finish() throws IOException {
    json.writeEndObject();
    json.close();
    return line.toString();
  }
}
