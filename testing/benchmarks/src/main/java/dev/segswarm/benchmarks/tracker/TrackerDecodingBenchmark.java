package dev.segswarm.benchmarks.tracker;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.segswarm.benchmarks.rig.Rig;
import dev.segswarm.trackerserver.internal.net.FrameReader;
import dev.segswarm.trackerserver.internal.protocol.Request;
import dev.segswarm.trackerserver.internal.protocol.RequestReader;
import dev.segswarm.trackerserver.internal.protocol.Slice;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.websocketx.WebSocket13FrameDecoder;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketFrameAggregator;
import io.netty.util.ResourceLeakDetector;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The CPU that reading a handshake's messages takes: with the tracker's own frame reader and JSON
 * scanner, and with Netty's decoder and Jackson's streaming parser in their place. Each starts from
 * the pooled buffer that a socket's read gives, and ends with the ids and the descriptions' places.
 */
public final class TrackerDecodingBenchmark {
  private static final int MAX_MESSAGE_BYTES = 128 * 1024;
  private static final int ROUNDS = 15;
  private static final int ANNOUNCES_IN_A_ROUND = 4000;
  private static final JsonFactory JSON = new JsonFactory();
  private static final RequestReader OURS = new RequestReader(20, 500);

  private final byte[] scratch = new byte[MAX_MESSAGE_BYTES];
  private final List<byte[]> frames = new ArrayList<>();

  /** Descriptions found, which shows that each way read everything. */
  private long found;

  private TrackerDecodingBenchmark() {
    String id = "\u00e9\\u0001" + "a".repeat(18);
    String head =
        "{\"action\":\"announce\",\"info_hash\":\"%s\",\"peer_id\":\"%1$s\",".formatted(id);
    String offer = "{" + Crowd.description("offer", id) + "}";
    String offers = String.join(",", Collections.nCopies(Crowd.OFFERS, offer));
    frames.add(frame(head + "\"uploaded\":0,\"numwant\":5,\"offers\":[" + offers + "]}"));
    String answer = head + "\"to_peer_id\":\"" + id + "\"," + Crowd.description("answer", id) + "}";
    frames.addAll(Collections.nCopies(Crowd.OFFERS, frame(answer)));
  }

  public static void main(String[] arguments) {
    // As the launcher has it for a tracker.
    ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.DISABLED);
    System.exit(new TrackerDecodingBenchmark().run() ? 0 : 1);
  }

  private boolean run() {
    Map<String, EmbeddedChannel> ways = new LinkedHashMap<>();
    ways.put("own frames, own JSON", ownFrames(this::ownJson));
    ways.put("Netty's frames, own JSON", nettysFrames(this::ownJson));
    ways.put("own frames, Jackson", ownFrames(this::jackson));
    ways.put("Netty's frames, Jackson", nettysFrames(this::jackson));
    Map<String, List<Double>> micros = new LinkedHashMap<>();
    for (int round = 0; round < ROUNDS; round++) {
      ways.forEach(
          (name, way) -> micros.computeIfAbsent(name, any -> new ArrayList<>()).add(measure(way)));
    }
    double own = Rig.median(micros.values().iterator().next());
    micros.forEach(
        (name, all) ->
            System.out.printf(
                "%-26s %5.1f us of CPU a handshake, %.2f times%n",
                name, Rig.median(all), Rig.median(all) / own));
    long sent = 2L * Crowd.OFFERS * ANNOUNCES_IN_A_ROUND * ROUNDS * ways.size();
    return Rig.check(found == sent, "%d of %d descriptions were found", found, sent);
  }

  private double measure(EmbeddedChannel way) {
    long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    for (int i = 0; i < ANNOUNCES_IN_A_ROUND; i++) {
      for (byte[] frame : frames) {
        way.pipeline()
            .fireChannelRead(
                PooledByteBufAllocator.DEFAULT.ioBuffer(frame.length).writeBytes(frame));
      }
    }
    long nanos = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start;
    return nanos / 1e3 / ANNOUNCES_IN_A_ROUND / Crowd.OFFERS;
  }

  private EmbeddedChannel ownFrames(Consumer<Slice> json) {
    FrameReader reader =
        new FrameReader(
            MAX_MESSAGE_BYTES,
            new FrameReader.Listener() {
              @Override
              public boolean onFrame(int opcode, Slice payload) {
                json.accept(payload);
                return true;
              }

              @Override
              public void onViolation(int closeCode, String reason) {
                throw new IllegalStateException(reason);
              }
            });
    return new EmbeddedChannel(handler(ByteBuf.class, bytes -> reader.read(copy(bytes))));
  }

  private EmbeddedChannel nettysFrames(Consumer<Slice> json) {
    EmbeddedChannel channel =
        new EmbeddedChannel(
            new WebSocket13FrameDecoder(true, false, MAX_MESSAGE_BYTES),
            new WebSocketFrameAggregator(MAX_MESSAGE_BYTES),
            handler(WebSocketFrame.class, frame -> json.accept(copy(frame.content()))));
    channel.config().setAllocator(PooledByteBufAllocator.DEFAULT);
    return channel;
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

  private Slice copy(ByteBuf bytes) {
    int length = bytes.readableBytes();
    bytes.readBytes(scratch, 0, length);
    return new Slice(scratch, 0, length);
  }

  private static <T> ChannelHandler handler(Class<T> type, Consumer<T> action) {
    return new SimpleChannelInboundHandler<T>(type) {
      @Override
      protected void channelRead0(ChannelHandlerContext context, T message) {
        action.accept(message);
      }
    };
  }

  private static byte[] frame(String text) {
    byte[] payload = text.getBytes(UTF_8);
    ByteBuffer frame = ByteBuffer.allocate(payload.length + 8).putShort((short) 0x81FE);
    frame.putShort((short) payload.length).putInt(0x5A5A5A5A);
    for (byte next : payload) {
      frame.put((byte) (next ^ 0x5A));
    }
    return frame.array();
  }
}
