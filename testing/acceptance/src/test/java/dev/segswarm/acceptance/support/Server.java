package dev.segswarm.acceptance.support;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.fixtures.Ports;
import dev.segswarm.fixtures.Program;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;

/** A process that listens on a TCP port. */
public record Server(Program program, String host, int port) implements AutoCloseable {
  static final ObjectMapper JSON = new ObjectMapper();
  static final HttpClient HTTP =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .followRedirects(HttpClient.Redirect.NORMAL)
          .build();

  /** Starts a command, and waits until it accepts connections. */
  public static Server start(List<String> command, String host, int port) {
    Server server = new Server(Program.start(command), host, port);
    try {
      Patience.await("port " + port).until(server::accepts);
    } catch (RuntimeException | AssertionError e) {
      server.close();
      throw new AssertionError("did not start: " + server.program, e);
    }
    return server;
  }

  /** bittorrent-tracker, on loopback. */
  public static Server stockTracker() {
    return stockTracker(Ports.LOOPBACK, Ports.free());
  }

  public static Server stockTracker(String host, int port) {
    String script = Project.nodeModules().resolveSibling("src/test/web/tracker.js").toString();
    return start(List.of("node", script, host, String.valueOf(port)), host, port);
  }

  public String url(String path) {
    return "http://" + host + ":" + port + path;
  }

  public String webSocketUrl() {
    return "ws://" + host + ":" + port;
  }

  /** Gets a path or a whole URL, following redirects. */
  public HttpResponse<byte[]> get(String path) {
    return send(HttpRequest.newBuilder(URI.create(url("/")).resolve(path)));
  }

  public JsonNode json(String path) {
    return parse(get(path));
  }

  @Override
  public void close() {
    program.close();
  }

  public static HttpResponse<byte[]> send(HttpRequest.Builder request) {
    try {
      return HTTP.send(
          request.timeout(Patience.LIMIT).build(), HttpResponse.BodyHandlers.ofByteArray());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new AssertionError("interrupted", e);
    }
  }

  public static JsonNode parse(HttpResponse<byte[]> response) {
    try {
      return JSON.readTree(response.body());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private boolean accepts() {
    if (!program.isAlive()) {
      throw new IllegalStateException("it ended with exit code " + program.exitCode());
    }
    return Ports.accepts(host, port);
  }
}
