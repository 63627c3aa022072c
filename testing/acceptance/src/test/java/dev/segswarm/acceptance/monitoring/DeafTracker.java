package dev.segswarm.acceptance.monitoring;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.segswarm.fixtures.Ports;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.java_websocket.WebSocket;
import org.java_websocket.handshake.ClientHandshake;
import org.java_websocket.server.WebSocketServer;

/** A tracker that passes nothing on, and gives every message the same answer or none. */
final class DeafTracker extends WebSocketServer implements AutoCloseable {
  private final CompletableFuture<Void> started = new CompletableFuture<>();
  private final String answer;

  private DeafTracker(String answer) {
    super(new InetSocketAddress(Ports.LOOPBACK, 0), 1);
    this.answer = answer;
    start();
    started.join();
  }

  static DeafTracker silent() {
    return new DeafTracker(null);
  }

  static DeafTracker refusing(String reason) {
    return new DeafTracker(
        new ObjectMapper().valueToTree(Map.of("failure reason", reason)).toString());
  }

  String url() {
    return "ws://" + Ports.LOOPBACK + ":" + getPort();
  }

  @Override
  public void onStart() {
    started.complete(null);
  }

  @Override
  public void onMessage(WebSocket client, String message) {
    if (answer != null && client.isOpen()) {
      client.send(answer);
    }
  }

  @Override
  public void onError(WebSocket client, Exception failure) {
    started.completeExceptionally(failure);
  }

  @Override
  public void onOpen(WebSocket client, ClientHandshake handshake) {}

  @Override
  public void onClose(WebSocket client, int code, String reason, boolean remote) {}

  @Override
  public void close() throws InterruptedException {
    stop();
  }
}
