package dev.segswarm.player.internal.offline;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.segswarm.common.internal.Json;
import dev.segswarm.common.internal.JsonException;
import dev.segswarm.common.internal.JsonReader;
import dev.segswarm.common.internal.JsonWriter;
import dev.segswarm.common.internal.TextDecoder;
import dev.segswarm.core.RenditionId;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.player.internal.offline.TitleRecord.Description;
import dev.segswarm.player.internal.offline.TitleRecord.File;
import dev.segswarm.player.internal.offline.TitleRecord.Track;
import dev.segswarm.transport.Dialect;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The stored form of a title's record. Fields that a later version adds are passed over. */
final class TitleJson {
  /** A record nests five deep. The rest is room for later versions. */
  private static final int MAX_DEPTH = 64;

  private TitleJson() {}

  static byte[] write(TitleRecord title) {
    JsonWriter out = JsonWriter.ascii();
    out.beginObject();
    out.field("url", title.url());
    out.field("swarmId", title.swarmId());
    out.field("format", title.format());
    out.field("storedAt", title.storedAt().toString());
    out.field("durationMillis", title.duration().toMillis());
    out.field("needsKeys", title.needsKeys());
    out.field("keepsKeys", title.keepsKeys());
    out.field("indexGoesOn", title.indexGoesOn());
    out.field("metadata", title.metadata());
    out.name("tracks").beginArray();
    for (Track track : title.tracks()) {
      write(track, out);
    }
    out.endArray();
    out.name("files").beginArray();
    for (File file : title.files()) {
      write(file, out);
    }
    out.endArray();
    out.endObject();
    return out.toString().getBytes(US_ASCII);
  }

  static TitleRecord read(byte[] bytes) throws IOException {
    try {
      Json title = Json.read(JsonReader.strict(TextDecoder.decode(bytes), MAX_DEPTH));
      Map<String, String> metadata = new LinkedHashMap<>();
      for (String name : title.get("metadata").asObject().keySet()) {
        metadata.put(name, title.get("metadata").get(name).asString());
      }
      List<Track> tracks = new ArrayList<>();
      for (Json track : title.get("tracks").asArray()) {
        tracks.add(track(track));
      }
      List<File> files = new ArrayList<>();
      for (Json file : title.get("files").asArray()) {
        files.add(file(file));
      }
      return new TitleRecord(
          title.get("url").asString(),
          title.get("swarmId").isAbsent() ? null : title.get("swarmId").asString(),
          title.get("format").asString(),
          Instant.parse(title.get("storedAt").asString()),
          Duration.ofMillis(title.get("durationMillis").asLong()),
          title.get("needsKeys").asBoolean(),
          title.get("keepsKeys").asBoolean(),
          !title.get("indexGoesOn").isAbsent() && title.get("indexGoesOn").asBoolean(),
          Collections.unmodifiableMap(metadata),
          tracks,
          files);
    } catch (JsonException e) {
      throw e.line() == 0 ? e : new IOException("it is not the JSON of a title", e);
    } catch (DateTimeException | IllegalArgumentException e) {
      // Their messages quote the text, which has tokens in it.
      throw new IOException("it is not the JSON of a title");
    }
  }

  private static void write(Track track, JsonWriter out) {
    Description described = track.description();
    out.beginObject();
    out.field("id", described.id());
    out.field("type", described.type());
    out.field("name", described.name());
    out.field("language", described.language());
    out.field("codecs", described.codecs());
    out.field("width", described.width());
    out.field("height", described.height());
    out.field("bitrate", described.bitrate());
    out.field("period", described.period());
    out.field("estimatedBytes", described.estimatedBytes());
    out.field("bytes", track.bytes());
    out.field("content", track.content());
    out.name("swarms").beginArray();
    for (Dialect dialect : Dialect.values()) {
      Optional<String> swarm = track.swarms().streamSwarmId(dialect);
      if (swarm.isPresent()) {
        out.beginObject();
        out.field("dialect", dialect.toString());
        out.field("id", swarm.get());
        out.field("offset", track.swarms().numberOffset(dialect));
        out.endObject();
      }
    }
    out.endArray();
    out.field("numbers", track.numbers());
    out.field("absent", track.absent().stream().sorted().toList());
    out.endObject();
  }

  private static Track track(Json track) throws IOException {
    Description described =
        new Description(
            track.get("id").asString(),
            TrackType.valueOf(track.get("type").asString().toUpperCase(Locale.ROOT)),
            track.get("name").asString(),
            track.get("language").asString(),
            track.get("codecs").asString(),
            (int) track.get("width").asLong(),
            (int) track.get("height").asLong(),
            track.get("bitrate").asLong(),
            track.get("period").asString(),
            track.get("estimatedBytes").asLong());
    RenditionId swarms = RenditionId.unshared(described.id());
    for (Json swarm : track.get("swarms").asArray()) {
      for (Dialect dialect : Dialect.values()) {
        if (dialect.toString().equals(swarm.get("dialect").asString())) {
          swarms =
              swarms.sharedIn(dialect, swarm.get("id").asString(), swarm.get("offset").asLong());
        }
      }
    }
    List<Long> numbers = new ArrayList<>();
    for (Json number : track.get("numbers").asArray()) {
      numbers.add(number.asLong());
    }
    Set<Long> absent = new HashSet<>();
    for (Json number : track.get("absent").items()) {
      absent.add(number.asLong());
    }
    return new Track(
        described,
        track.get("content").asString(),
        swarms,
        numbers,
        absent,
        track.get("bytes").asLong());
  }

  private static void write(File file, JsonWriter out) {
    out.beginObject();
    out.field("url", file.url());
    out.field("responseUrl", file.responseUrl());
    out.field("contentType", file.contentType());
    out.field("first", file.first());
    out.field("length", file.length());
    out.field("total", file.total());
    out.field("content", file.content());
    out.endObject();
  }

  private static File file(Json file) throws IOException {
    return new File(
        file.get("url").asString(),
        file.get("responseUrl").asString(),
        file.get("contentType").asString(),
        file.get("first").asLong(),
        file.get("length").asLong(),
        file.get("total").asLong(),
        file.get("content").asString());
  }
}
