package dev.segswarm.trackerclient.internal;

import dev.segswarm.common.internal.Json;
import dev.segswarm.common.internal.JsonException;
import dev.segswarm.common.internal.JsonReader;
import dev.segswarm.common.internal.JsonWriter;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The JSON form of tracker requests and messages. */
final class TrackerJson {
  private static final int ID_LENGTH = 20;

  /** What bittorrent-tracker asks for; used when a reply names no interval. */
  private static final int USUAL_INTERVAL_SECONDS = 120;

  private static final int MAX_INTERVAL_SECONDS = 3600;

  /** A message nests two deep. The rest is room for fields that some tracker adds. */
  private static final int MAX_DEPTH = 16;

  private TrackerJson() {}

  static String write(TrackerRequest request) {
    JsonWriter json = JsonWriter.unicode().beginObject().field("action", "announce");
    if (request instanceof TrackerRequest.Announce announce) {
      writeAnnounce(json, announce);
    } else if (request instanceof TrackerRequest.Answer answer) {
      json.field("info_hash", answer.infoHash());
      json.field("peer_id", answer.peerId());
      json.field("to_peer_id", answer.toPeerId());
      writeDescription(json, "answer", answer.sdp(), answer.offerId());
    }
    return json.endObject().toString();
  }

  private static void writeAnnounce(JsonWriter json, TrackerRequest.Announce announce) {
    json.field("info_hash", announce.infoHash());
    json.field("peer_id", announce.peerId());
    json.field("uploaded", announce.uploaded());
    json.field("downloaded", announce.downloaded());
    if (announce.seeder()) {
      json.field("left", 0);
    }
    if (announce.event() != TrackerRequest.Event.UPDATE) {
      json.field("event", announce.event());
    }
    json.field("numwant", announce.offers().size());
    json.name("offers").beginArray();
    for (TrackerRequest.Offer offer : announce.offers()) {
      writeDescription(json.beginObject(), "offer", offer.sdp(), offer.offerId());
      json.endObject();
    }
    json.endArray();
  }

  private static void writeDescription(JsonWriter json, String type, String sdp, String offerId) {
    json.name(type).beginObject().field("type", type).field("sdp", sdp).endObject();
    json.field("offer_id", offerId);
  }

  /** Returns null for anything malformed, or of no use to a peer. */
  static @Nullable TrackerMessage read(String text) {
    Json json;
    try {
      json = Json.read(JsonReader.strict(text, MAX_DEPTH));
    } catch (JsonException malformed) {
      return null;
    }
    String infoHash = id(json.get("info_hash"));
    String failure = json.get("failure reason").stringOrNull();
    if (failure != null) {
      return new TrackerMessage.Refusal(infoHash, SafeText.of(failure));
    }
    if (infoHash == null || !"announce".equals(json.get("action").stringOrNull())) {
      return null;
    }
    String peerId = id(json.get("peer_id"));
    String offerId = id(json.get("offer_id"));
    String offer = json.get("offer").get("sdp").stringOrNull();
    String answer = json.get("answer").get("sdp").stringOrNull();
    if (peerId != null && offerId != null && offer != null) {
      return new TrackerMessage.Offer(infoHash, peerId, offerId, offer);
    }
    if (peerId != null && offerId != null && answer != null) {
      return new TrackerMessage.Answer(infoHash, peerId, offerId, answer);
    }
    return reply(infoHash, json);
  }

  private static @Nullable TrackerMessage reply(String infoHash, Json json) {
    int asked = Math.max(count(json.get("interval")), count(json.get("min interval")));
    int complete = count(json.get("complete"));
    int incomplete = count(json.get("incomplete"));
    if (asked < 0 && complete < 0 && incomplete < 0) {
      return null;
    }
    int seconds = asked > 0 ? Math.min(asked, MAX_INTERVAL_SECONDS) : USUAL_INTERVAL_SECONDS;
    return new TrackerMessage.Reply(
        infoHash, Duration.ofSeconds(seconds), Math.max(0, complete), Math.max(0, incomplete));
  }

  private static @Nullable String id(Json value) {
    String id = value.stringOrNull();
    return id != null && id.length() == ID_LENGTH && id.chars().allMatch(c -> c <= 0xFF)
        ? id
        : null;
  }

  /** A number that saturates instead of overflowing, or -1. */
  private static int count(Json value) {
    return (int) Math.max(-1, Math.min(value.doubleOr(-1), Integer.MAX_VALUE));
  }
}
