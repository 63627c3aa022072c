package dev.segswarm.trackerserver;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;

/** What clients send, built by a JSON library that shares no code with the tracker. */
public final class Messages {
  public static final ObjectMapper JSON = new ObjectMapper();
  public static final String SDP =
      "v=0\r\no=- 1 2 IN IP4 127.0.0.1\r\ns=caf\u00e9 \"\\\" \u4e16\r\n";

  private Messages() {}

  /** Twenty random bytes, so most ids need escapes and two-byte characters. */
  public static String id() {
    byte[] bytes = new byte[20];
    ThreadLocalRandom.current().nextBytes(bytes);
    return new String(bytes, StandardCharsets.ISO_8859_1);
  }

  public static ObjectNode announce(String infoHash, String peerId, int offers) {
    ObjectNode message = from(infoHash, peerId).put("numwant", offers).put("uploaded", 0);
    var list = message.putArray("offers");
    for (int i = 0; i < offers; i++) {
      list.addObject()
          .put("offer_id", id())
          .putObject("offer")
          .put("type", "offer")
          .put("sdp", SDP);
    }
    return message;
  }

  public static ObjectNode event(String infoHash, String peerId, String event) {
    return from(infoHash, peerId).put("event", event);
  }

  public static ObjectNode answer(String infoHash, String peerId, String toPeerId, String offerId) {
    ObjectNode message =
        from(infoHash, peerId).put("to_peer_id", toPeerId).put("offer_id", offerId);
    message.putObject("answer").put("type", "answer").put("sdp", SDP);
    return message;
  }

  public static ObjectNode scrape(String... infoHashes) {
    ObjectNode message = JSON.createObjectNode().put("action", "scrape");
    Arrays.stream(infoHashes).forEach(message.putArray("info_hash")::add);
    return message;
  }

  public static JsonNode parse(String text) {
    try {
      return JSON.readTree(text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static ObjectNode from(String infoHash, String peerId) {
    return JSON.createObjectNode()
        .put("action", "announce")
        .put("info_hash", infoHash)
        .put("peer_id", peerId);
  }
}
