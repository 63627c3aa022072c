package dev.segswarm.transport.internal.wire;

import dev.segswarm.common.internal.JsonWriter;
import dev.segswarm.transport.internal.wire.PeerMessage.Absent;
import dev.segswarm.transport.internal.wire.PeerMessage.Announcement;
import dev.segswarm.transport.internal.wire.PeerMessage.Cancel;
import dev.segswarm.transport.internal.wire.PeerMessage.Data;
import dev.segswarm.transport.internal.wire.PeerMessage.DataFollows;
import dev.segswarm.transport.internal.wire.PeerMessage.Request;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Dialect 0.6: a message that is a JSON object is a command, and all else is segment data. */
final class JsonCodec implements WireCodec {
  private static final int DATA_FOLLOWS = 0;
  private static final int ABSENT = 1;
  private static final int ANNOUNCEMENT = 2;
  private static final int REQUEST = 3;
  private static final int CANCEL = 4;

  private final String streamSwarmId;
  private final String escapedSwarmId;
  private final int maxMessageSize;
  private final SegmentNames names;

  JsonCodec(String streamSwarmId, int maxMessageSize, SegmentNames names) {
    this.names = names;
    this.streamSwarmId = streamSwarmId;
    String quoted = JsonWriter.unicode().value(streamSwarmId).toString();
    this.escapedSwarmId = quoted.substring(1, quoted.length() - 1);
    this.maxMessageSize = maxMessageSize;
  }

  @Override
  public @Nullable PeerMessage decode(List<ByteBuffer> parts) throws WireException {
    JsonFields fields =
        looksLikeJson(parts) ? JsonFields.read(Parts.toArray(parts), streamSwarmId) : null;
    if (fields == null) {
      return new Data(parts);
    }
    long type = fields.type();
    if (type == ANNOUNCEMENT) {
      return fields.announcement(names);
    }
    Long number = type < DATA_FOLLOWS || type > CANCEL ? null : fields.segmentNumber(names);
    if (number == null) {
      return null;
    }
    return switch ((int) type) {
      case DATA_FOLLOWS -> new DataFollows(number, PeerMessage.NO_REQUEST_ID, fields.size());
      case ABSENT -> new Absent(number, PeerMessage.NO_REQUEST_ID);
      case REQUEST -> new Request(number, PeerMessage.NO_REQUEST_ID, 0);
      default -> new Cancel(number, PeerMessage.NO_REQUEST_ID);
    };
  }

  @Override
  public List<List<ByteBuffer>> encode(PeerMessage message) {
    if (message instanceof Data data) {
      return Parts.cutData(data.parts(), maxMessageSize, JsonCodec::looksLikeJson);
    } else if (message instanceof Announcement announcement) {
      return announce(announcement);
    } else if (message instanceof Request request) {
      return aboutSegment(REQUEST, request.number(), "");
    } else if (message instanceof DataFollows follows) {
      return aboutSegment(DATA_FOLLOWS, follows.number(), ",\"s\":" + follows.size());
    } else if (message instanceof Absent absent) {
      return aboutSegment(ABSENT, absent.number(), "");
    } else if (message instanceof Cancel cancel) {
      return aboutSegment(CANCEL, cancel.number(), "");
    }
    return List.of();
  }

  @Override
  public boolean controlsTransfers() {
    return false;
  }

  private List<List<ByteBuffer>> announce(Announcement announcement) {
    TreeMap<Long, String> states = new TreeMap<>();
    announcement.fetching().forEach(number -> states.put(number, "1"));
    announcement.loaded().forEach(number -> states.put(number, "0"));

    String head = "\"m\":{\"" + escapedSwarmId + "\":[\"";
    int room =
        Math.min(maxMessageSize, WireCodecs.MAX_COMMAND_BYTES)
            - utf8("{\"c\":2," + head + "\",[]]}}").remaining();
    Deque<Map.Entry<String, String>> kept = new ArrayDeque<>();
    for (Map.Entry<Long, String> state : states.descendingMap().entrySet()) {
      // Besides its digits, each number takes a bar, a comma and its state.
      String name = names.nameOf(state.getKey());
      room -= name.length() + 3;
      if (room < 0 && !kept.isEmpty()) {
        break;
      }
      kept.addFirst(Map.entry(name, state.getValue()));
    }
    if (kept.isEmpty()) {
      return command(ANNOUNCEMENT, "\"m\":{}");
    }
    StringJoiner numbers = new StringJoiner("|");
    StringJoiner flags = new StringJoiner(",");
    for (Map.Entry<String, String> state : kept) {
      numbers.add(state.getKey());
      flags.add(state.getValue());
    }
    return command(ANNOUNCEMENT, head + numbers + "\",[" + flags + "]]}");
  }

  private List<List<ByteBuffer>> aboutSegment(int type, long number, String moreFields) {
    return command(
        type, "\"i\":\"" + escapedSwarmId + "+" + names.nameOf(number) + "\"" + moreFields);
  }

  private static List<List<ByteBuffer>> command(int type, String fields) {
    return List.of(List.of(utf8("{\"c\":" + type + "," + fields + "}")));
  }

  private static ByteBuffer utf8(String text) {
    return ByteBuffer.wrap(text.getBytes(StandardCharsets.UTF_8));
  }

  private static boolean looksLikeJson(List<ByteBuffer> parts) {
    int size = Parts.size(parts);
    return size > 2
        && Parts.byteAt(parts, 0) == '{'
        && Parts.byteAt(parts, 1) == '"'
        && Parts.byteAt(parts, size - 1) == '}';
  }
}
