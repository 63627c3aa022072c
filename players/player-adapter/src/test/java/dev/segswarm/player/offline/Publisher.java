package dev.segswarm.player.offline;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Responses;
import java.util.List;
import java.util.function.ToIntFunction;

/** Publishes the {@link Samples}, and at any other path bytes that follow from it. */
final class Publisher implements AutoCloseable {
  static final int SEGMENT_BYTES = 300;

  private final HttpOrigin origin = new HttpOrigin();

  Publisher() {
    origin.otherwise(x -> Responses.send(x, media(x.getRequestURI().getPath())));
    Samples.ALL.forEach(this::put);
  }

  static byte[] media(String path) {
    return Responses.noise(path, path.endsWith(".key") ? 16 : SEGMENT_BYTES);
  }

  String url(String path) {
    return origin.url(path);
  }

  String put(String path, String text) {
    return put(path, text.getBytes(UTF_8));
  }

  String put(String path, byte[] bytes) {
    origin.put(path, bytes);
    return path;
  }

  /** Decides the status of each path from now on, and forgets the requests so far. */
  void answer(ToIntFunction<String> statusOfPath) {
    origin.statuses(exchange -> statusOfPath.applyAsInt(exchange.getRequestURI().getPath()));
    forgetRequests();
  }

  void forgetRequests() {
    origin.clearLog();
  }

  List<String> requests() {
    return origin.paths();
  }

  /** Those for whole segments, without the samples that a check takes. */
  List<String> segmentRequests() {
    return origin.log().stream()
        .filter(asked -> !asked.headers().containsKey("Range"))
        .map(HttpOrigin.Asked::path)
        .filter(path -> path.matches(".*(\\.ts|\\.m4s|\\.vtt|\\))"))
        .toList();
  }

  HttpOrigin http() {
    return origin;
  }

  @Override
  public void close() {
    origin.close();
  }
}
