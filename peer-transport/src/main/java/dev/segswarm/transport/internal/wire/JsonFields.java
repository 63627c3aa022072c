package dev.segswarm.transport.internal.wire;

import dev.segswarm.common.internal.JsonException;
import dev.segswarm.common.internal.JsonReader;
import dev.segswarm.transport.internal.wire.PeerMessage.Announcement;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The fields of a 0.6 command, as far as they concern one swarm. */
final class JsonFields {
  private static final long MISSING = -1;

  /** A command nests four deep. The limit keeps a stranger from exhausting the stack. */
  private static final int MAX_DEPTH = 1000;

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
    JsonReader json = JsonReader.strict(new String(message, StandardCharsets.UTF_8), MAX_DEPTH);
    try {
      json.beginObject();
      for (String name = json.nextName(); name != null; name = json.nextName()) {
        fields.readField(name, json);
      }
      json.end();
      return fields;
    } catch (JsonException notJson) {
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

  private void readField(String name, JsonReader json) throws JsonException {
    switch (name) {
      case "c" -> type = json.longOr(MISSING);
      case "s" -> size = json.longOr(MISSING);
      case "i" -> segmentId = json.stringOrNull();
      case "m" -> readSwarms(json);
      default -> json.skip();
    }
  }

  private void readSwarms(JsonReader json) throws JsonException {
    if (json.peek() != JsonReader.Kind.OBJECT) {
      json.skip();
      return;
    }
    json.beginObject();
    for (String swarm = json.nextName(); swarm != null; swarm = json.nextName()) {
      if (json.peek() == JsonReader.Kind.ARRAY && swarm.equals(streamSwarmId)) {
        readSegments(json);
      } else {
        json.skip();
      }
    }
  }

  private void readSegments(JsonReader json) throws JsonException {
    json.beginArray();
    while (json.nextItem()) {
      switch (json.peek()) {
        case STRING -> numbers = json.string();
        case ARRAY -> {
          json.beginArray();
          while (json.nextItem()) {
            states.add(json.longOr(MISSING));
          }
        }
        default -> json.skip();
      }
    }
  }
}
