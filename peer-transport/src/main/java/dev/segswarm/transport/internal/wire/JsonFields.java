package dev.segswarm.transport.internal.wire;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.segswarm.transport.internal.wire.PeerMessage.Announcement;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The fields of a 0.6 command, as far as they concern one swarm. */
final class JsonFields {
  private static final long MISSING = -1;

  /** Field names are a stranger's choice, so they are kept in no shared table. */
  private static final JsonFactory JSON =
      JsonFactory.builder().disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES).build();

  private final String streamSwarmId;
  private long type = MISSING;
  private long size = MISSING;
  private @Nullable String segmentId;
  private String numbers = "";
  private final List<Long> states = new ArrayList<>();

  private JsonFields(String streamSwarmId) {
    this.streamSwarmId = streamSwarmId;
  }

  /** Reads a message that starts with a brace. Gives null if it is not JSON. */
  static @Nullable JsonFields read(byte[] message, String streamSwarmId) throws WireException {
    WireCodecs.checkCommandSize(message.length);
    JsonFields fields = new JsonFields(streamSwarmId);
    try (JsonParser json = JSON.createParser(new String(message, StandardCharsets.UTF_8))) {
      json.nextToken();
      for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
        json.nextToken();
        fields.readField(name, json);
        json.skipChildren();
      }
      return json.nextToken() == null ? fields : null;
    } catch (IOException notJson) {
      return null;
    }
  }

  /** Negative if the command has none. */
  long type() {
    return type;
  }

  long size() throws WireException {
    if (size < 0) {
      throw new WireException("a command lacks a valid size");
    }
    return size;
  }

  /** Null for a segment of another swarm. */
  @Nullable Long segmentNumber(SegmentNames spelling) throws WireException {
    if (segmentId == null) {
      throw new WireException("a command lacks its segment id");
    }
    String prefix = streamSwarmId + "+";
    return segmentId.startsWith(prefix)
        ? spelling.numberOf(segmentId.substring(prefix.length()))
        : null;
  }

  Announcement announcement(SegmentNames spelling) throws WireException {
    WireCodecs.checkAnnounced(states.size());
    String[] names = numbers.isEmpty() ? new String[0] : numbers.split("\\|", states.size() + 1);
    if (names.length != states.size()) {
      throw new WireException("an announcement does not have one state for each segment");
    }
    List<Long> loaded = new ArrayList<>();
    List<Long> fetching = new ArrayList<>();
    for (int i = 0; i < names.length; i++) {
      long state = states.get(i);
      Long number = spelling.numberOf(names[i]);
      if (number != null && (state == 0 || state == 1)) {
        (state == 0 ? loaded : fetching).add(number);
      }
    }
    return new Announcement(loaded, fetching);
  }

  private void readField(String name, JsonParser json) throws IOException {
    switch (name) {
      case "c" -> type = integer(json);
      case "s" -> size = integer(json);
      case "i" -> segmentId = json.hasToken(JsonToken.VALUE_STRING) ? json.getText() : null;
      case "m" -> readSwarms(json);
      default -> {}
    }
  }

  private void readSwarms(JsonParser json) throws IOException {
    if (!json.isExpectedStartObjectToken()) {
      return;
    }
    for (String swarm = json.nextFieldName(); swarm != null; swarm = json.nextFieldName()) {
      if (json.nextToken() == JsonToken.START_ARRAY && swarm.equals(streamSwarmId)) {
        readSegments(json);
      }
      json.skipChildren();
    }
  }

  private void readSegments(JsonParser json) throws IOException {
    while (json.nextToken() != JsonToken.END_ARRAY) {
      if (json.hasToken(JsonToken.VALUE_STRING)) {
        numbers = json.getText();
      } else if (json.isExpectedStartArrayToken()) {
        while (json.nextToken() != JsonToken.END_ARRAY) {
          states.add(integer(json));
          json.skipChildren();
        }
      }
      json.skipChildren();
    }
  }

  private static long integer(JsonParser json) throws IOException {
    return json.hasToken(JsonToken.VALUE_NUMBER_INT)
            && json.getNumberType() != JsonParser.NumberType.BIG_INTEGER
        ? json.getLongValue()
        : MISSING;
  }
}
