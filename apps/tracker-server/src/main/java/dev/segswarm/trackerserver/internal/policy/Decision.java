package dev.segswarm.trackerserver.internal.policy;

import dev.segswarm.common.internal.Json;
import dev.segswarm.common.internal.JsonException;
import dev.segswarm.common.internal.JsonWriter;
import dev.segswarm.common.internal.SharingPolicy;
import java.util.Map;

/**
 * A policy and when it was set. Of two for one stream the later holds, on every node alike. One
 * that was taken back stays as an empty policy, or a node that missed that would restore it.
 */
record Decision(long atMillis, SharingPolicy policy) {
  static final Decision NEVER = new Decision(0, SharingPolicy.EMPTY);

  /** Refuses an unknown field only in a strict reading, as a later release may have written it. */
  static Decision read(Json json, boolean strict) throws JsonException {
    Json policy = json.get("policy");
    Map<String, Json> fields = policy.asObject();
    return new Decision(
        json.get("at").asLong(),
        strict ? SharingPolicy.EMPTY.changedBy(fields) : SharingPolicy.read(policy));
  }

  boolean supersedes(Decision other) {
    return atMillis == other.atMillis
        ? text().compareTo(other.text()) > 0
        : atMillis > other.atMillis;
  }

  String text() {
    JsonWriter json = JsonWriter.ascii().beginObject().field("at", atMillis);
    return json.field("policy", policy.fields()).endObject().toString();
  }
}
