package dev.segswarm.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.common.internal.HttpUrls;
import dev.segswarm.common.internal.Redaction;
import dev.segswarm.common.internal.Urls;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;

/** Reads a tracker's token from a file or a URL, each time that it is asked. */
final class TokenSources {
  /** A node does not wait longer for a token. */
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private TokenSources() {}

  /** Refuses a file that cannot be read now. In a URL, {@code {stream}} stands for the name. */
  static Function<String, CompletionStage<String>> of(String source) {
    if (!Urls.isHttp(source)) {
      Path file = HomePaths.of(source);
      TextFile.read(file);
      return stream -> CompletableFuture.supplyAsync(() -> TextFile.read(file));
    }
    HttpUrls.parse(source);
    HttpClient client = HttpClient.newBuilder().connectTimeout(PATIENCE).build();
    return stream -> {
      String name = URLEncoder.encode(stream, UTF_8).replace("+", "%20");
      URI url = HttpUrls.parse(source.replace("{stream}", name));
      return client
          .sendAsync(
              HttpRequest.newBuilder(url).timeout(PATIENCE).build(),
              HttpResponse.BodyHandlers.ofString())
          .thenApply(TokenSources::body);
    };
  }

  private static String body(HttpResponse<String> response) {
    if (response.statusCode() != 200) {
      throw new IllegalStateException(
          Redaction.url(response.uri().toString()) + " answered " + response.statusCode());
    }
    return response.body();
  }
}
