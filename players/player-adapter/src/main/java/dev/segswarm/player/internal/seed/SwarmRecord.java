package dev.segswarm.player.internal.seed;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.common.internal.Json;
import dev.segswarm.common.internal.JsonException;
import dev.segswarm.common.internal.JsonReader;
import dev.segswarm.common.internal.JsonWriter;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.core.internal.Venue;
import dev.segswarm.player.internal.Source;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.SegmentKey;
import dev.segswarm.storage.internal.Disk;
import dev.segswarm.transport.Dialect;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the names of an on-demand stream's swarms in the store, beside its segments. A seeder that
 * starts while the origin is down can then join them and serve what it has.
 */
final class SwarmRecord {
  private static final Logger LOG = LoggerFactory.getLogger(SwarmRecord.class);

  /** No rendition has this name in the store, and another layout needs another name. */
  private static final String RECORDS = "segswarm:seeded-swarms:1";

  private static final int MAX_DEPTH = 8;

  /** A rendition's swarms, by the rendition's id in the manifest. */
  record Entry(String rendition, RenditionId id, TrackOptions options) {}

  private SwarmRecord() {}

  /**
   * Null if nothing would be gained: the store does not last, or only the site can vouch for the
   * names.
   */
  static @Nullable SegmentKey keyOf(Engine engine, Source source, RenditionFilter filter) {
    LoaderSettings settings = engine.settings();
    if (settings.segmentsStorage().isEmpty()
        || source.isStored()
        || source.locator() != null
        || settings.trackerAnnounce().stream().anyMatch(Venue::isPeerTube)) {
      return null;
    }
    // A hash, as the URL may hold a token.
    return new SegmentKey(
        RECORDS, Disk.nameOf(source.url() + " " + source.swarmId() + " " + filter), 0);
  }

  /** Writes the record unless it is there already. Looking for it also puts off its eviction. */
  static void save(Engine engine, SegmentKey key, Map<String, JoinedSwarm> swarms) {
    JsonWriter json = JsonWriter.ascii().beginArray();
    swarms.forEach((rendition, swarm) -> write(json, rendition, swarm));
    SegmentBytes record = SegmentBytes.wrap(json.endArray().toString().getBytes(UTF_8));
    fetch(
        engine,
        key,
        stored -> {
          if (!stored.equals(Optional.of(record))) {
            engine.storage().store(key, record);
          }
        });
  }

  /** Gives no entries if there is no record, or it cannot be read. */
  static void load(Engine engine, SegmentKey key, Consumer<List<Entry>> then) {
    fetch(engine, key, stored -> then.accept(stored.map(SwarmRecord::read).orElse(List.of())));
  }

  private static void fetch(Engine engine, SegmentKey key, Consumer<Optional<SegmentBytes>> then) {
    CompletableFuture.completedFuture(key)
        .thenCompose(engine.storage()::get)
        .exceptionally(failure -> Optional.empty())
        .thenAcceptAsync(then, engine.loop());
  }

  private static void write(JsonWriter json, String rendition, JoinedSwarm swarm) {
    TrackOptions options = swarm.options();
    json.beginObject()
        .field("rendition", rendition)
        .field("key", swarm.id.key())
        .field("label", options.label());
    json.field("bitrate", options.bitsPerSecond())
        .field("millis", options.segmentDuration().toMillis());
    json.name("swarms").beginObject();
    for (Dialect dialect : Dialect.values()) {
      Optional<String> name = swarm.id.streamSwarmId(dialect);
      if (name.isPresent() && !(dialect == Dialect.V0_6 && swarm.needsManifest())) {
        json.name(dialect.toString())
            .beginObject()
            .field("id", name.get())
            .field("offset", swarm.id.numberOffset(dialect))
            .endObject();
      }
    }
    json.endObject().endObject();
  }

  private static List<Entry> read(SegmentBytes record) {
    List<Entry> entries = new ArrayList<>();
    try {
      for (Json each :
          Json.read(JsonReader.strict(new String(record.toArray(), UTF_8), MAX_DEPTH)).asArray()) {
        RenditionId id = RenditionId.unshared(each.get("key").asString());
        for (Map.Entry<String, Json> swarm : each.get("swarms").asObject().entrySet()) {
          id =
              id.sharedIn(
                  Dialect.of(swarm.getKey()),
                  swarm.getValue().get("id").asString(),
                  swarm.getValue().get("offset").asLong());
        }
        TrackOptions options =
            new TrackOptions(
                TrackOptions.Role.SEEDER,
                each.get("label").asString(),
                each.get("bitrate").asLong(),
                Duration.ofMillis(each.get("millis").asLong()),
                false);
        entries.add(new Entry(each.get("rendition").asString(), id, options));
      }
      return entries;
    } catch (JsonException | IllegalArgumentException e) {
      LOG.warn("The store's record of a stream's swarms cannot be read: {}", e.getMessage());
      return List.of();
    }
  }
}
