package dev.segswarm.benchmarks.tracker;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.segswarm.benchmarks.rig.Rig;
import dev.segswarm.trackerserver.internal.protocol.Request;
import dev.segswarm.trackerserver.internal.protocol.RequestReader;
import dev.segswarm.trackerserver.internal.protocol.Slice;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The CPU that reading a handshake's JSON takes: with the tracker's own scanner, and with Jackson's
 * streaming parser in its place. Each ends with the ids and the descriptions' places.
 */
public final class TrackerDecodingBenchmark {
  private static final int ROUNDS = 15;
  private static final int ANNOUNCES_IN_A_ROUND = 4000;
  private static final JsonFactory JSON = new JsonFactory();
  private static final RequestReader OURS = new RequestReader(20, 500);

  private final List<Slice> messages = new ArrayList<>();

  /** Descriptions found, which shows that each way read everything. */
  private long found;

  private TrackerDecodingBenchmark() {
    String id = "\u00e9\\u0001" + "a".repeat(18);
    String head =
        "{\"action\":\"announce\",\"info_hash\":\"%s\",\"peer_id\":\"%1$s\",".formatted(id);
    String offer = "{" + Crowd.description("offer", id) + "}";
    String offers = String.join(",", Collections.nCopies(Crowd.OFFERS, offer));
    messages.add(utf8(head + "\"uploaded\":0,\"numwant\":5,\"offers\":[" + offers + "]}"));
    String answer = head + "\"to_peer_id\":\"" + id + "\"," + Crowd.description("answer", id) + "}";
    messages.addAll(Collections.nCopies(Crowd.OFFERS, utf8(answer)));
  }

  public static void main(String[] arguments) {
    System.exit(new TrackerDecodingBenchmark().run() ? 0 : 1);
  }

  private boolean run() {
    Map<String, Consumer<Slice>> ways = new LinkedHashMap<>();
    ways.put("scanner", this::ownJson);
    ways.put("Jackson", this::jackson);
    Map<String, List<Double>> micros = new LinkedHashMap<>();
    for (int round = 0; round < ROUNDS; round++) {
      ways.forEach(
          (name, way) -> micros.computeIfAbsent(name, any -> new ArrayList<>()).add(measure(way)));
    }
    double own = Rig.median(micros.values().iterator().next());
    micros.forEach(
        (name, all) ->
            System.out.printf(
                "%-8s %5.1f us of CPU a handshake, %.2f times%n",
                name, Rig.median(all), Rig.median(all) / own));
    long sent = 2L * Crowd.OFFERS * ANNOUNCES_IN_A_ROUND * ROUNDS * ways.size();
    return Rig.check(found == sent, "%d of %d descriptions were found", found, sent);
  }

  private double measure(Consumer<Slice> way) {
    long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    for (int i = 0; i < ANNOUNCES_IN_A_ROUND; i++) {
      messages.forEach(way);
    }
    long nanos = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start;
    return nanos / 1e3 / ANNOUNCES_IN_A_ROUND / Crowd.OFFERS;
  }

  private void ownJson(Slice message) {
    Request request = OURS.read(message);
    found += request instanceof Request.Announce announce ? announce.offers().size() : 0;
    found += request instanceof Request.Answer ? 1 : 0;
  }

  /** Jackson lets bad UTF-8 pass in what it skips, and that would close a browser's socket. */
  private void jackson(Slice message) {
    ByteBuf text = Unpooled.wrappedBuffer(message.bytes(), message.from(), message.length());
    try (JsonParser json = JSON.createParser(message.bytes(), message.from(), message.length())) {
      boolean valid = ByteBufUtil.isText(text, UTF_8);
      for (JsonToken token = json.nextToken(); valid && token != null; token = json.nextToken()) {
        if (token == JsonToken.FIELD_NAME) {
          readField(json);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void readField(JsonParser json) throws IOException {
    switch (json.currentName()) {
      case "offer", "answer" -> {
        json.nextToken();
        long from = json.currentTokenLocation().getByteOffset();
        found += json.skipChildren().currentLocation().getByteOffset() > from ? 1 : 0;
      }
      case "action", "info_hash", "peer_id", "to_peer_id" -> json.nextTextValue();
      default -> {}
    }
  }

  private static Slice utf8(String text) {
    return Slice.of(text.getBytes(UTF_8));
  }
}
