package dev.segswarm.trackerclient.internal;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The JSON form of tracker requests and messages. */
final class TrackerJson {
  private static final int ID_LENGTH = 20;

  /** What bittorrent-tracker asks for; used when a reply names no interval. */
  private static final int USUAL_INTERVAL_SECONDS = 120;

  private static final int MAX_INTERVAL_SECONDS = 3600;

  // Names come from strangers, so they are kept out of the shared symbol table.
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(16).build())
          .build();

  private TrackerJson() {}

  static String write(TrackerRequest request) {
    var text = new StringWriter();
    try (JsonGenerator json = JSON.createGenerator(text)) {
      json.writeStartObject();
      json.writeStringField("action", "announce");
      if (request instanceof TrackerRequest.Announce announce) {
        writeAnnounce(json, announce);
      } else if (request instanceof TrackerRequest.Answer answer) {
        json.writeStringField("info_hash", answer.infoHash());
        json.writeStringField("peer_id", answer.peerId());
        json.writeStringField("to_peer_id", answer.toPeerId());
        writeDescription(json, "answer", answer.sdp(), answer.offerId());
      }
      json.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private static void writeAnnounce(JsonGenerator json, TrackerRequest.Announce announce)
      throws IOException {
    json.writeStringField("info_hash", announce.infoHash());
    json.writeStringField("peer_id", announce.peerId());
    json.writeNumberField("uploaded", announce.uploaded());
    json.writeNumberField("downloaded", announce.downloaded());
    if (announce.seeder()) {
      json.writeNumberField("left", 0);
    }
    if (announce.event() != TrackerRequest.Event.UPDATE) {
      json.writeStringField("event", announce.event().name().toLowerCase(Locale.ROOT));
    }
    json.writeNumberField("numwant", announce.offers().size());
    json.writeArrayFieldStart("offers");
    for (TrackerRequest.Offer offer : announce.offers()) {
      json.writeStartObject();
      writeDescription(json, "offer", offer.sdp(), offer.offerId());
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private static void writeDescription(JsonGenerator json, String type, String sdp, String offerId)
      throws IOException {
    json.writeObjectFieldStart(type);
    json.writeStringField("type", type);
    json.writeStringField("sdp", sdp);
    json.writeEndObject();
    json.writeStringField("offer_id", offerId);
  }

  /** Returns null for anything malformed, or of no use to a peer. */
  static @Nullable TrackerMessage read(String text) {
    try (JsonParser json = JSON.createParser(text)) {
      if (json.nextToken() != JsonToken.START_OBJECT) {
        return null;
      }
      var fields = new Fields();
      for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
        json.nextToken();
        fields.read(name, json);
        json.skipChildren();
      }
      return json.nextToken() == null ? fields.toMessage() : null;
    } catch (IOException malformed) {
      return null;
    }
  }

  private static @Nullable String string(JsonParser json) throws IOException {
    return json.currentToken() == JsonToken.VALUE_STRING ? json.getText() : null;
  }

  private static @Nullable String id(JsonParser json) throws IOException {
    String id = string(json);
    return id != null && id.length() == ID_LENGTH && id.chars().allMatch(c -> c <= 0xFF)
        ? id
        : null;
  }

  /** A number that saturates instead of overflowing, or -1. */
  private static int count(JsonParser json) throws IOException {
    return json.currentToken().isNumeric() ? (int) Math.max(-1, json.getDoubleValue()) : -1;
  }

  private static @Nullable String sdp(JsonParser json) throws IOException {
    String sdp = null;
    if (json.currentToken() == JsonToken.START_OBJECT) {
      for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
        json.nextToken();
        sdp = name.equals("sdp") ? string(json) : sdp;
        json.skipChildren();
      }
    }
    return sdp;
  }

  /** The fields of one message, which come in any order. */
  private static final class Fields {
    private @Nullable String action;
    private @Nullable String failure;
    private @Nullable String infoHash;
    private @Nullable String peerId;
    private @Nullable String offerId;
    private @Nullable String offer;
    private @Nullable String answer;
    private int interval = -1;
    private int minInterval = -1;
    private int complete = -1;
    private int incomplete = -1;

    void read(String name, JsonParser json) throws IOException {
      switch (name) {
        case "action" -> action = string(json);
        case "failure reason" -> failure = string(json);
        case "info_hash" -> infoHash = id(json);
        case "peer_id" -> peerId = id(json);
        case "offer_id" -> offerId = id(json);
        case "offer" -> offer = sdp(json);
        case "answer" -> answer = sdp(json);
        case "interval" -> interval = count(json);
        case "min interval" -> minInterval = count(json);
        case "complete" -> complete = count(json);
        case "incomplete" -> incomplete = count(json);
        default -> {}
      }
    }

    @Nullable TrackerMessage toMessage() {
      if (failure != null) {
        return new TrackerMessage.Refusal(infoHash, SafeText.of(failure));
      }
      if (infoHash == null || !"announce".equals(action)) {
        return null;
      }
      if (peerId != null && offerId != null && offer != null) {
        return new TrackerMessage.Offer(infoHash, peerId, offerId, offer);
      }
      if (peerId != null && offerId != null && answer != null) {
        return new TrackerMessage.Answer(infoHash, peerId, offerId, answer);
      }
      int asked = Math.max(interval, minInterval);
      if (asked < 0 && complete < 0 && incomplete < 0) {
        return null;
      }
      int seconds = asked > 0 ? Math.min(asked, MAX_INTERVAL_SECONDS) : USUAL_INTERVAL_SECONDS;
      return new TrackerMessage.Reply(
          infoHash, Duration.ofSeconds(seconds), Math.max(0, complete), Math.max(0, incomplete));
    }
  }
}
