package dev.segswarm.cli;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.player.internal.Fetcher;
import dev.segswarm.player.internal.Hints;
import dev.segswarm.player.internal.LocatedUrl;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.Source;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads manifests from files, standard input and URLs. */
final class ManifestInputs implements AutoCloseable {
  private static final int MAX_BYTES = Limits.DEFAULT.maxBytes();

  /**
   * An input's bytes.
   *
   * @param url where they came from, after redirects
   * @param located what the name stood for
   */
  public record Input(byte[] bytes, String url, LocatedUrl located) {}

  private final LoaderSettings settings;
  private final @Nullable String swarmId;
  private @Nullable SwarmNode node;

  public ManifestInputs(LoaderSettings settings, @Nullable String swarmId) {
    this.swarmId = swarmId;
    this.settings = settings;
  }

  /** Reads an http or https URL, a file, or for a dash, standard input. */
  public Input read(String name) throws IOException, InterruptedException {
    if (Urls.isHttp(name)) {
      return fetch(name);
    }
    if (name.equals("-")) {
      return new Input(
          bounded(System.in), Path.of("stdin").toUri().toString(), LocatedUrl.of(name));
    }
    Path file = path(name);
    if (Files.isDirectory(file)) {
      throw new IOException(name + " is a folder; name the manifest in it");
    }
    try (InputStream in = Files.newInputStream(file)) {
      return new Input(
          bounded(in), file.toAbsolutePath().normalize().toUri().toString(), LocatedUrl.of(name));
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
    Fetcher fetcher = new Fetcher(engine, Source.onWeb(engine, url, swarmId));
    CompletableFuture<Input> result = new CompletableFuture<>();
    Consumer<LocatedUrl> read =
        located ->
            fetcher.fetch(
                RequestKind.MANIFEST,
                Resource.of(located.manifestUrl(), null),
                Hints.NONE,
                Reply.of(
                    got ->
                        result.complete(
                            new Input(got.body().toArray(), got.response().url(), located)),
                    result::completeExceptionally));
    Reply<LocatedUrl> reply = Reply.of(read, result::completeExceptionally);
    engine.loop().execute(() -> LocatedUrl.find(engine, url, swarmId, reply));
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
