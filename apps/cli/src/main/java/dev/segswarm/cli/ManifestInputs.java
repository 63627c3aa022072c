package dev.segswarm.cli;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.core.internal.WholeFetch;
import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.storage.SegmentBytes;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/** Reads manifests from files, standard input and URLs. */
final class ManifestInputs implements AutoCloseable {
  private static final int MAX_BYTES = Limits.DEFAULT.maxBytes();

  /**
   * An input's bytes.
   *
   * @param url where they came from, after redirects
   */
  public record Input(byte[] bytes, String url) {}

  private final LoaderSettings settings;
  private @Nullable SwarmNode node;

  public ManifestInputs(LoaderSettings settings) {
    this.settings = settings;
  }

  /** Reads an http or https URL, a file, or for a dash, standard input. */
  public Input read(String name) throws IOException, InterruptedException {
    if (Urls.isHttp(name)) {
      return fetch(name);
    }
    if (name.equals("-")) {
      return new Input(bounded(System.in), Path.of("stdin").toUri().toString());
    }
    Path file = path(name);
    if (Files.isDirectory(file)) {
      throw new IOException(name + " is a folder; name the manifest in it");
    }
    try (InputStream in = Files.newInputStream(file)) {
      return new Input(bounded(in), file.toAbsolutePath().normalize().toUri().toString());
    }
  }

  @Override
  public void close() {
    if (node != null) {
      node.close();
    }
  }

  private Input fetch(String url) throws IOException, InterruptedException {
    if (node == null) {
      node = SwarmNode.start(settings.toBuilder().useP2P(false).build());
    }
    Engine engine = node.unwrap(Engine.class);
    EventLoop loop = engine.loop();
    CompletableFuture<Input> result = new CompletableFuture<>();
    OriginRequest request =
        WholeFetch.request(
            RequestKind.MANIFEST, url, null, Map.of(), url, settings.retryPolicy(), MAX_BYTES);
    WholeFetch.Callback callback =
        new WholeFetch.Callback() {
          @Override
          public void onBody(OriginResponse response, SegmentBytes body) {
            result.complete(new Input(body.toArray(), response.url()));
          }

          @Override
          public void onFailure(LoadException failure) {
            result.completeExceptionally(failure);
          }
        };
    loop.execute(
        () -> WholeFetch.start(loop, engine.origin(), request, settings.retryPolicy(), callback));
    try {
      return result.get();
    } catch (ExecutionException e) {
      throw new IOException(Objects.requireNonNull(e.getCause()).getMessage(), e.getCause());
    }
  }

  private static Path path(String name) throws IOException {
    if (name.matches("(?is)(?!file:)[a-z][a-z0-9+.-]+://.*")) {
      throw new IOException(Redaction.url(name) + " is neither a file nor an http or https URL");
    }
    try {
      return name.startsWith("file:") ? Path.of(URI.create(name)) : Path.of(name);
    } catch (IllegalArgumentException e) {
      throw new IOException(name + " is not a usable file name", e);
    }
  }

  /** One byte more than the limit, so that the reader refuses it by name. */
  private static byte[] bounded(InputStream in) throws IOException {
    return in.readNBytes(MAX_BYTES + 1);
  }
}
