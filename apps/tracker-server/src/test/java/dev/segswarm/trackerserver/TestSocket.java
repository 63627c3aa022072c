package dev.segswarm.trackerserver;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** A WebSocket client that can misbehave: choose its address, ignore pings, or never read. */
final class TestSocket implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofSeconds(60);

  final String peerId = Messages.id();
  private final Socket socket;
  private final DataInputStream in;
  private final String response;
  private final BlockingQueue<JsonNode> replies = new LinkedBlockingQueue<>();
  private final BlockingQueue<JsonNode> relayed = new LinkedBlockingQueue<>();
  private final CompletableFuture<String> end = new CompletableFuture<>();
  private final AtomicInteger pings = new AtomicInteger();
  private volatile boolean answersPings = true;

  /** Shakes hands, and reads nothing more until {@link #listen}. */
  TestSocket(Socket socket, String... headers) throws IOException {
    this("key=1", socket, headers);
  }

  TestSocket(String query, Socket socket, String... headers) throws IOException {
    this.socket = socket;
    socket.setTcpNoDelay(true);
    var request = new ArrayList<>(List.of("GET /any/path?" + query + " HTTP/1.1", "Host: tracker"));
    request.addAll(List.of("Connection: keep-alive, Upgrade", "Upgrade: WebSocket"));
    request.add("Sec-WebSocket-Version: 13");
    request.add("Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==");
    request.addAll(List.of(headers));
    write((String.join("\r\n", request) + "\r\n\r\n").getBytes(StandardCharsets.US_ASCII));
    in = new DataInputStream(new BufferedInputStream(socket.getInputStream(), 1024));
    var head = new StringBuilder();
    while (head.indexOf("\r\n\r\n") < 0) {
      head.append((char) in.readUnsignedByte());
    }
    response = head.toString();
  }

  TestSocket listen() {
    var reader = new Thread(this::read, "test-socket");
    reader.setDaemon(true);
    reader.start();
    return this;
  }

  String response() {
    return response;
  }

  void ignorePings() {
    answersPings = false;
  }

  int pings() {
    return pings.get();
  }

  synchronized void write(byte[] bytes) throws IOException {
    socket.getOutputStream().write(bytes);
  }

  void send(Object message) throws IOException {
    write(Frames.text(message));
  }

  /** Sends a message, and returns the next one that is no offer or answer. */
  JsonNode ask(Object message) throws Exception {
    send(message);
    return reply();
  }

  JsonNode announce(String infoHash, int offers) throws Exception {
    return ask(Messages.announce(infoHash, peerId, offers));
  }

  /** The peers in a swarm, seeders or not. */
  int count(String infoHash) throws Exception {
    JsonNode counts = ask(Messages.scrape(infoHash)).path("files").path(infoHash);
    return counts.get("complete").asInt() + counts.get("incomplete").asInt();
  }

  JsonNode reply() throws InterruptedException {
    return Objects.requireNonNull(replies.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS), "reply");
  }

  /** The next offer or answer. */
  JsonNode relayed() throws InterruptedException {
    return Objects.requireNonNull(relayed.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS), "relay");
  }

  /** The offers and answers that have come so far. */
  List<JsonNode> drain() {
    var all = new ArrayList<JsonNode>();
    relayed.drainTo(all);
    return all;
  }

  void accept(JsonNode offer) throws IOException {
    send(
        Messages.answer(
            offer.get("info_hash").asText(),
            peerId,
            offer.get("peer_id").asText(),
            offer.get("offer_id").asText()));
  }

  /** Waits for the end: the close frame's code and reason, or "cut". */
  String end() throws Exception {
    return end.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  private void read() {
    try (socket) {
      while (!end.isDone()) {
        int opcode = in.readUnsignedByte() & 0x0F;
        int length = in.readUnsignedByte();
        length =
            length == 126 ? in.readUnsignedShort() : length == 127 ? (int) in.readLong() : length;
        byte[] payload = new byte[length];
        in.readFully(payload);
        onFrame(opcode, payload);
      }
    } catch (IOException e) {
      end.complete("cut");
    }
  }

  private void onFrame(int opcode, byte[] payload) throws IOException {
    if (opcode == 1) {
      JsonNode message = Messages.JSON.readTree(payload);
      (message.has("offer_id") ? relayed : replies).add(message);
    } else if (opcode == 8) {
      var close = ByteBuffer.wrap(payload);
      end.complete((close.getShort() + " " + StandardCharsets.UTF_8.decode(close)).strip());
    } else if (opcode == 9 && answersPings) {
      write(Frames.of(Frames.FINAL | 10, payload));
      pings.incrementAndGet();
    } else if (opcode == 10) {
      replies.add(
          Messages.JSON
              .createObjectNode()
              .put("pong", new String(payload, StandardCharsets.UTF_8)));
    }
  }
}
