package dev.segswarm.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.RetryPolicy;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Playlists;
import dev.segswarm.fixtures.Responses;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;

/** A gateway without peers in front of an origin, and a player's means to ask it. */
@Timeout(60)
abstract class GatewayFixture {
  static final int SEGMENT_BYTES = 10_000;

  private static final Pattern URI_ATTRIBUTE = Pattern.compile("(?:URI|LIST)=\"([^\"]*)\"");

  static final HttpClient CLIENT =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .followRedirects(HttpClient.Redirect.NORMAL)
          .build();

  final HttpOrigin origin = newOrigin();
  final SettingsBuilder<SwarmNode> settings =
      SwarmNode.builder()
          .useP2P(false)
          .retryPolicy(
              RetryPolicy.defaults()
                  .withBackoff(Duration.ofMillis(1))
                  .withFirstByteTimeout(Duration.ofSeconds(30))
                  .withIdleTimeout(Duration.ofSeconds(30)));

  private final List<SwarmNode> nodes = new ArrayList<>();

  /** A response. */
  record Got(HttpResponse<byte[]> response) {
    int status() {
      return response.statusCode();
    }

    byte[] body() {
      return response.body();
    }

    String text() {
      return new String(body(), UTF_8);
    }

    String header(String name) {
      return response.headers().firstValue(name).orElse("");
    }

    /** The URLs on a playlist's own lines. */
    List<URI> entries() {
      assertThat(text()).startsWith("#EXTM3U");
      return text()
          .lines()
          .filter(line -> !line.isEmpty() && !line.startsWith("#"))
          .map(response.uri()::resolve)
          .toList();
    }

    /** The URLs in the tags of one name. */
    List<URI> uris(String tag) {
      return text()
          .lines()
          .filter(line -> line.startsWith(tag + ":"))
          .flatMap(line -> URI_ATTRIBUTE.matcher(line).results())
          .map(found -> response.uri().resolve(found.group(1)))
          .toList();
    }

    /** The URLs that a pattern's first group finds. */
    List<URI> find(String pattern) {
      return Pattern.compile(pattern)
          .matcher(text())
          .results()
          .map(found -> response.uri().resolve(found.group(1)))
          .toList();
    }
  }

  /** A path that was given nothing has the bytes that {@link #bytesOf} gives. */
  static HttpOrigin newOrigin() {
    return new HttpOrigin().otherwise(x -> Responses.send(x, bytesOf(x.getRequestURI().getPath())));
  }

  static byte[] bytesOf(String path) {
    return Responses.noise(path, SEGMENT_BYTES);
  }

  /** Puts an ended playlist on the origin, and gives its URL. */
  String vod(String... entries) {
    return origin.put("/v.m3u8", Playlists.playlist(0, true, entries));
  }

  @AfterEach
  void stop() {
    nodes.forEach(SwarmNode::close);
    origin.close();
  }

  SwarmNode node() {
    nodes.add(settings.build());
    return nodes.get(nodes.size() - 1);
  }

  Gateway start(String url) throws IOException {
    return Gateway.builder(node()).stream(url).start();
  }

  /** Starts a gateway, and gets the stream's top manifest from it. */
  Got play(String url) throws IOException {
    return get(start(url).playUrl());
  }

  static HttpRequest.Builder request(URI url, String... headers) {
    HttpRequest.Builder request = HttpRequest.newBuilder(url);
    return headers.length == 0 ? request : request.headers(headers);
  }

  static CompletableFuture<Got> ask(HttpRequest.Builder request) {
    return CLIENT.sendAsync(request.build(), BodyHandlers.ofByteArray()).thenApply(Got::new);
  }

  static Got get(URI url, String... headers) {
    return ask(request(url, headers)).join();
  }

  static Got get(URI url, long first, long last) {
    return get(url, "Range", "bytes=" + first + "-" + last);
  }

  static Got head(URI url) {
    return ask(request(url).method("HEAD", HttpRequest.BodyPublishers.noBody())).join();
  }

  static Socket connect(Gateway gateway) throws IOException {
    Socket socket = new Socket(gateway.url().getHost(), gateway.url().getPort());
    socket.setSoTimeout(30_000);
    return socket;
  }

  /** Sends text that no client library would, and gives all that comes before the close. */
  static String raw(Gateway gateway, String requests) throws IOException {
    try (Socket socket = connect(gateway)) {
      socket.getOutputStream().write(requests.getBytes(ISO_8859_1));
      return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
    }
  }

  static String rawGet(Gateway gateway, String target, String host) throws IOException {
    return raw(
        gateway, "GET " + target + " HTTP/1.1\r\nHost: " + host + "\r\nConnection: close\r\n\r\n");
  }

  /** Holds an origin's handler until the test lets it go on. */
  static void pass(CountDownLatch gate) throws IOException {
    try {
      gate.await();
    } catch (InterruptedException e) {
      throw new InterruptedIOException();
    }
  }
}
