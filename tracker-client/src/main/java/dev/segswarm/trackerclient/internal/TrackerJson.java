package dev.segswarm.trackerclient.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.common.internal.Json;
import dev.segswarm.common.internal.JsonException;
import dev.segswarm.common.internal.JsonReader;
import dev.segswarm.common.internal.JsonWriter;
import dev.segswarm.common.internal.SharingPolicy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The JSON form of tracker requests and messages. */
public final class TrackerJson {
  private static final int ID_LENGTH = 20;

  /** What bittorrent-tracker asks for; used when a reply names no interval. */
  private static final int USUAL_INTERVAL_SECONDS = 120;

  private static final int MAX_INTERVAL_SECONDS = 3600;

  /** A message nests two deep. The rest is room for fields that some tracker adds. */
  private static final int MAX_DEPTH = 16;

  /** aquatic's tracker closes a socket that sends a larger frame, and a page cannot fragment. */
  static final int MAX_FRAME_BYTES = 16 * 1024;

  private TrackerJson() {}

  /** The messages that say a request: one, unless it has more offers than fit into a frame. */
  public static List<String> messages(TrackerRequest request) {
    List<String> messages = new ArrayList<>();
    split(request, null, messages);
    return messages;
  }

  static String write(TrackerRequest request) {
    return write(request, null);
  }

  private static void split(TrackerRequest request, @Nullable String stream, List<String> into) {
    if (request instanceof TrackerRequest.ForStream named) {
      split(named.request(), named.stream(), into);
      return;
    }
    String text = write(request, stream);
    if (request instanceof TrackerRequest.Announce announce
        && announce.offers().size() > 1
        && text.getBytes(UTF_8).length > MAX_FRAME_BYTES) {
      int count = announce.offers().size();
      split(announce.part(announce.event(), 0, count / 2), stream, into);
      split(announce.part(TrackerRequest.Event.UPDATE, count / 2, count), stream, into);
    } else {
      into.add(text);
    }
  }

  private static String write(TrackerRequest request, @Nullable String stream) {
    JsonWriter json = JsonWriter.unicode().beginObject();
    if (request instanceof TrackerRequest.ForStream named) {
      return write(named.request(), named.stream());
    } else if (request instanceof TrackerRequest.Announce announce) {
      writeAnnounce(json.field("action", "announce"), announce);
    } else if (request instanceof TrackerRequest.Answer answer) {
      json.field("action", "announce").field("info_hash", answer.infoHash());
      json.field("peer_id", answer.peerId());
      json.field("to_peer_id", answer.toPeerId());
      writeDescription(json, "answer", answer.sdp(), answer.offerId());
    } else if (request instanceof TrackerRequest.Watch watch) {
      json.field("action", "watch").field("stream", watch.stream()).field("token", watch.token());
      json.field("group", watch.group()).field("group_only", watch.groupOnly());
    } else if (request instanceof TrackerRequest.Unwatch unwatch) {
      json.field("action", "unwatch").field("stream", unwatch.stream());
    } else if (request instanceof TrackerRequest.Report report) {
      report.report().writeTo(json.field("action", "report"));
    }
    if (stream != null) {
      json.field("stream", stream);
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
  public static @Nullable TrackerMessage read(String text) {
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
    String rejection = json.get("rejected").stringOrNull();
    if (rejection != null) {
      return new TrackerMessage.Rejection(SafeText.of(rejection));
    }
    if ("watch".equals(json.get("action").stringOrNull())) {
      return terms(json);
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

  private static TrackerMessage terms(Json json) {
    try {
      String fault = json.get("token_fault").stringOrNull();
      return new TrackerMessage.Terms(
          json.get("stream").asString(),
          SharingPolicy.read(json.get("policy")),
          json.get("admitted").asBoolean(),
          fault == null ? null : SafeText.of(fault),
          seconds(json.get("report_interval")),
          seconds(json.get("renew_in")),
          json.get("turn").isAbsent() ? null : relays(json.get("turn")));
    } catch (JsonException | IllegalArgumentException e) {
      return new TrackerMessage.Rejection("its terms cannot be read: " + e.getMessage());
    }
  }

  private static TrackerMessage.Relays relays(Json turn) throws JsonException {
    List<String> urls = new ArrayList<>();
    for (Json url : turn.get("urls").asArray()) {
      urls.add(url.asString());
    }
    return new TrackerMessage.Relays(
        urls, turn.get("username").asString(), turn.get("credential").asString());
  }

  private static Duration seconds(Json value) {
    return Duration.ofSeconds(Math.max(0, Math.min(count(value), MAX_INTERVAL_SECONDS)));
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
