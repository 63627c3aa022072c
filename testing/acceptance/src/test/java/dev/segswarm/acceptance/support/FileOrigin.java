package dev.segswarm.acceptance.support;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves a folder with CORS and byte ranges, forbids caching, and logs what it sent. */
public final class FileOrigin implements AutoCloseable {
  private static final Pattern RANGE = Pattern.compile("bytes=(\\d*)-(\\d*)");
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html; charset=utf-8",
          "js", "text/javascript",
          "m3u8", "application/vnd.apple.mpegurl",
          "mpd", "application/dash+xml",
          "ts", "video/mp2t",
          "mp4", "video/mp4",
          "vtt", "text/vtt");

  /** One response. */
  public record Sent(String path, int status, int bytes, Headers requestHeaders) {}

  private final Path folder;
  private final HttpServer server;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Map<String, Supplier<String>> generated = new ConcurrentHashMap<>();
  private final List<Sent> log = new CopyOnWriteArrayList<>();
  private volatile Predicate<HttpExchange> refused = exchange -> false;

  private FileOrigin(Path folder, String host) throws IOException {
    this.folder = folder.toAbsolutePath().normalize();
    server = HttpServer.create(new InetSocketAddress(host, 0), 0);
    server.setExecutor(threads);
    server.createContext("/", this::answer);
    server.start();
  }

  public static FileOrigin serve(Path folder) {
    return serve(folder, Server.LOOPBACK);
  }

  public static FileOrigin serve(Path folder, String host) {
    try {
      return new FileOrigin(folder, host);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The URL of a path that starts with a slash. */
  public String url(String path) {
    InetSocketAddress address = server.getAddress();
    return "http://" + address.getHostString() + ":" + address.getPort() + path;
  }

  /** Answers a path with text that is made anew for each request, such as a live playlist. */
  public FileOrigin generate(String path, Supplier<String> text) {
    generated.put(path, text);
    return this;
  }

  /** From now on, answers the matching requests with 503. */
  public void refuse(Predicate<HttpExchange> requests) {
    refused = requests;
  }

  public List<Sent> log() {
    return List.copyOf(log);
  }

  /** The body bytes sent for paths with this ending. */
  public long bytesSent(String ending) {
    return log.stream().filter(sent -> sent.path.endsWith(ending)).mapToLong(Sent::bytes).sum();
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      String path = exchange.getRequestURI().getPath();
      Headers headers = exchange.getResponseHeaders();
      headers.set("Access-Control-Allow-Origin", "*");
      headers.set("Access-Control-Allow-Headers", "*");
      headers.set("Access-Control-Expose-Headers", "*");
      headers.set("Cache-Control", "no-store");
      headers.set("Accept-Ranges", "bytes");
      String extension = path.substring(path.lastIndexOf('.') + 1);
      headers.set("Content-Type", TYPES.getOrDefault(extension, "application/octet-stream"));
      Path file = folder.resolve(path.substring(1)).normalize();
      if (exchange.getRequestMethod().equals("OPTIONS")) {
        send(exchange, 204, new byte[0], 0, 0);
      } else if (refused.test(exchange)) {
        send(exchange, 503, new byte[0], 0, 0);
      } else if (generated.containsKey(path)) {
        sendRange(exchange, generated.get(path).get().getBytes(StandardCharsets.UTF_8));
      } else if (file.startsWith(folder) && Files.isRegularFile(file)) {
        sendRange(exchange, Files.readAllBytes(file));
      } else {
        send(exchange, 404, new byte[0], 0, 0);
      }
    }
  }

  private void sendRange(HttpExchange exchange, byte[] body) throws IOException {
    Matcher range = RANGE.matcher(String.valueOf(exchange.getRequestHeaders().getFirst("Range")));
    if (!range.matches()) {
      send(exchange, 200, body, 0, body.length);
      return;
    }
    long first;
    long end = body.length;
    if (range.group(1).isEmpty()) {
      first = Math.max(0, end - Long.parseLong(range.group(2)));
    } else {
      first = Long.parseLong(range.group(1));
      end = range.group(2).isEmpty() ? end : Math.min(end, Long.parseLong(range.group(2)) + 1);
    }
    boolean satisfiable = first < end;
    String span = satisfiable ? first + "-" + (end - 1) : "*";
    exchange.getResponseHeaders().set("Content-Range", "bytes " + span + "/" + body.length);
    if (satisfiable) {
      send(exchange, 206, body, (int) first, (int) (end - first));
    } else {
      send(exchange, 416, body, 0, 0);
    }
  }

  private void send(HttpExchange exchange, int status, byte[] body, int first, int length)
      throws IOException {
    int sent = exchange.getRequestMethod().equals("HEAD") ? 0 : length;
    if (sent != length) {
      exchange.getResponseHeaders().set("Content-Length", String.valueOf(length));
    }
    String path = exchange.getRequestURI().getPath();
    log.add(new Sent(path, status, sent, exchange.getRequestHeaders()));
    exchange.sendResponseHeaders(status, sent == 0 ? -1 : sent);
    if (sent > 0) {
      exchange.getResponseBody().write(body, first, sent);
    }
  }
}
