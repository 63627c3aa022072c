package dev.segswarm.player.internal.offline;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import dev.segswarm.core.RenditionId;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.player.internal.offline.TitleRecord.Description;
import dev.segswarm.player.internal.offline.TitleRecord.File;
import dev.segswarm.player.internal.offline.TitleRecord.Track;
import dev.segswarm.transport.Dialect;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** The stored form of a title's record. Fields that a later version adds are passed over. */
final class TitleJson {
  private static final JsonFactory JSON = new JsonFactory();

  private TitleJson() {}

  static byte[] write(TitleRecord title) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JsonGenerator out = JSON.createGenerator(bytes).useDefaultPrettyPrinter()) {
      out.writeStartObject();
      out.writeStringField("url", title.url());
      out.writeStringField("swarmId", title.swarmId());
      out.writeStringField("format", title.format());
      out.writeStringField("storedAt", title.storedAt().toString());
      out.writeNumberField("durationMillis", title.duration().toMillis());
      out.writeBooleanField("needsKeys", title.needsKeys());
      out.writeBooleanField("keepsKeys", title.keepsKeys());
      out.writeObjectFieldStart("metadata");
      for (Map.Entry<String, String> entry : title.metadata().entrySet()) {
        out.writeStringField(entry.getKey(), entry.getValue());
      }
      out.writeEndObject();
      out.writeArrayFieldStart("tracks");
      for (Track track : title.tracks()) {
        write(track, out);
      }
      out.writeEndArray();
      out.writeArrayFieldStart("files");
      for (File file : title.files()) {
        write(file, out);
      }
      out.writeEndArray();
      out.writeEndObject();
    }
    return bytes.toByteArray();
  }

  static TitleRecord read(byte[] bytes) throws IOException {
    try (JsonParser parser = JSON.createParser(bytes)) {
      Json title = Json.read(parser);
      Map<String, String> metadata = new LinkedHashMap<>();
      for (String name : title.get("metadata").names()) {
        metadata.put(name, title.get("metadata").get(name).text());
      }
      List<Track> tracks = new ArrayList<>();
      for (Json track : title.get("tracks").items()) {
        tracks.add(track(track));
      }
      List<File> files = new ArrayList<>();
      for (Json file : title.get("files").items()) {
        files.add(file(file));
      }
      return new TitleRecord(
          title.get("url").text(),
          title.get("swarmId").isAbsent() ? null : title.get("swarmId").text(),
          title.get("format").text(),
          Instant.parse(title.get("storedAt").text()),
          Duration.ofMillis(title.get("durationMillis").number()),
          title.get("needsKeys").truth(),
          title.get("keepsKeys").truth(),
          Collections.unmodifiableMap(metadata),
          tracks,
          files);
    } catch (JsonProcessingException | DateTimeException | IllegalArgumentException e) {
      // Their messages quote the text, which has tokens in it.
      throw new IOException("it is not the JSON of a title");
    }
  }

  private static void write(Track track, JsonGenerator out) throws IOException {
    Description described = track.description();
    out.writeStartObject();
    out.writeStringField("id", described.id());
    out.writeStringField("type", described.type().name().toLowerCase(Locale.ROOT));
    out.writeStringField("name", described.name());
    out.writeStringField("language", described.language());
    out.writeStringField("codecs", described.codecs());
    out.writeNumberField("width", described.width());
    out.writeNumberField("height", described.height());
    out.writeNumberField("bitrate", described.bitrate());
    out.writeStringField("period", described.period());
    out.writeNumberField("estimatedBytes", described.estimatedBytes());
    out.writeNumberField("bytes", track.bytes());
    out.writeStringField("content", track.content());
    out.writeArrayFieldStart("swarms");
    for (Dialect dialect : Dialect.values()) {
      Optional<String> swarm = track.swarms().streamSwarmId(dialect);
      if (swarm.isPresent()) {
        out.writeStartObject();
        out.writeStringField("dialect", dialect.toString());
        out.writeStringField("id", swarm.get());
        out.writeNumberField("offset", track.swarms().numberOffset(dialect));
        out.writeEndObject();
      }
    }
    out.writeEndArray();
    out.writeFieldName("numbers");
    long[] numbers = track.numbers().stream().mapToLong(Long::longValue).toArray();
    out.writeArray(numbers, 0, numbers.length);
    out.writeEndObject();
  }

  private static Track track(Json track) throws IOException {
    Description described =
        new Description(
            track.get("id").text(),
            TrackType.valueOf(track.get("type").text().toUpperCase(Locale.ROOT)),
            track.get("name").text(),
            track.get("language").text(),
            track.get("codecs").text(),
            (int) track.get("width").number(),
            (int) track.get("height").number(),
            track.get("bitrate").number(),
            track.get("period").text(),
            track.get("estimatedBytes").number());
    RenditionId swarms = RenditionId.unshared(described.id());
    for (Json swarm : track.get("swarms").items()) {
      for (Dialect dialect : Dialect.values()) {
        if (dialect.toString().equals(swarm.get("dialect").text())) {
          swarms = swarms.sharedIn(dialect, swarm.get("id").text(), swarm.get("offset").number());
        }
      }
    }
    List<Long> numbers = new ArrayList<>();
    for (Json number : track.get("numbers").items()) {
      numbers.add(number.number());
    }
    return new Track(
        described, track.get("content").text(), swarms, numbers, track.get("bytes").number());
  }

  private static void write(File file, JsonGenerator out) throws IOException {
    out.writeStartObject();
    out.writeStringField("url", file.url());
    out.writeStringField("responseUrl", file.responseUrl());
    out.writeStringField("contentType", file.contentType());
    out.writeNumberField("first", file.first());
    out.writeNumberField("length", file.length());
    out.writeNumberField("total", file.total());
    out.writeStringField("content", file.content());
    out.writeEndObject();
  }

  private static File file(Json file) throws IOException {
    return new File(
        file.get("url").text(),
        file.get("responseUrl").text(),
        file.get("contentType").text(),
        file.get("first").number(),
        file.get("length").number(),
        file.get("total").number(),
        file.get("content").text());
  }
}
