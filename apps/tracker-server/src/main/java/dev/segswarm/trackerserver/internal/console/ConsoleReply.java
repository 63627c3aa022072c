package dev.segswarm.trackerserver.internal.console;

import dev.segswarm.common.internal.JsonWriter;
import io.netty.handler.codec.http.HttpResponseStatus;

/** What the console answers. */
record ConsoleReply(HttpResponseStatus status, String contentType, String body) {
  /** Ends an object that has been begun, and sends it. */
  static ConsoleReply json(HttpResponseStatus status, JsonWriter openObject) {
    return new ConsoleReply(status, "application/json", openObject.endObject() + "\n");
  }

  static ConsoleReply error(HttpResponseStatus status, String reason) {
    return json(status, JsonWriter.ascii().beginObject().field("error", reason));
  }
}
