package dev.segswarm.cli;

import dev.segswarm.player.offline.OfflineLibrary;
import dev.segswarm.player.offline.StoreRequest;
import dev.segswarm.player.offline.Title;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Downloads a title. Its id is all that goes to standard output. */
@Command(
    name = "store",
    description = "Download an on-demand stream, to play or seed without its origin.",
    footer = {
      "",
      "After Ctrl-C or a crash, the same command goes on from what is there.",
      "",
      "Examples:",
      "  segswarm store https://example.com/film/master.m3u8 --store films",
      "  segswarm store https://example.com/film.mpd --store films --height 1080",
      "  segswarm store offline:3f9c2a1b7d40 --store films    (check and repair)"
    })
final class StoreCommand implements Callable<Integer> {
  @SuppressWarnings("NullAway.Init")
  @Spec
  private CommandSpec spec;

  @Parameters(
      paramLabel = "URL",
      converter = ProxyCommand.StreamUrl.class,
      description = "An HLS, DASH or Smooth manifest, a PeerTube page, or offline:ID.")
  private String url = "";

  @Option(
      names = "--height",
      paramLabel = "LINES",
      converter = Converters.Count.class,
      description = "Take the best video of at most this height. Default: 480.")
  private @Nullable Integer height;

  @Option(
      names = "--language",
      paramLabel = "TAG",
      description = "Prefer audio in this language, such as de or pt-BR.")
  private @Nullable String language;

  @Option(names = "--all-tracks", description = "Take every video, audio and subtitle track.")
  private boolean allTracks;

  @Option(names = "--keep-keys", description = "Store AES-128 keys too, readable by you alone.")
  private boolean keepKeys;

  @Option(names = "--any-size", description = "Go ahead even with over 75%% of the free space.")
  private boolean anySize;

  @Option(
      names = "--meta",
      paramLabel = "NAME=VALUE",
      description = "Keep this with the title. 'list' shows the one called name. Repeats.")
  private Map<String, String> metadata = new LinkedHashMap<>();

  @Mixin private SwarmOptions swarm = new SwarmOptions();

  @Override
  public Integer call() throws IOException {
    PrintWriter err = spec.commandLine().getErr();
    ProgressBar bar = new ProgressBar(err, Text.isErrorTerminal(), System::nanoTime);
    StoreRequest request = request().onProgress(bar::show).build();
    Title title;
    try (StopSignal stop = StopSignal.install();
        OfflineLibrary library = OfflineLibrary.open(swarm.store().folder())) {
      var download = library.store(request);
      stop.onStop(library::close);
      title = download.await();
    } finally {
      bar.clear();
    }
    err.println("Stored " + ListCommand.tracks(title) + ": " + bar.summary());
    if (title.needsKeys()) {
      err.println(
          "It is encrypted, so playing it still needs its key server."
              + (keepKeys ? "" : " For AES-128, store it again with --keep-keys."));
    }
    spec.commandLine().getOut().println(title.id());
    return 0;
  }

  private StoreRequest.Builder request() throws IOException {
    if (allTracks && (height != null || language != null)) {
      throw new IllegalArgumentException("--all-tracks leaves no choice to --height or --language");
    }
    List<Title> stored = swarm.store().titles(List.of(url));
    StoreRequest.Builder request =
        stored.isEmpty() ? StoreRequest.builder(url) : StoreRequest.builder(stored.get(0));
    request.settings(swarm.settings(SwarmOptions.Role.STORE, List.of(url)));
    swarm.swarmId().ifPresent(request::swarmId);
    metadata.forEach(request::metadata);
    if (height != null) {
      request.maxHeight(height);
    }
    if (language != null) {
      request.language(language);
    }
    if (allTracks) {
      request.allTracks();
    }
    if (keepKeys) {
      request.keepKeys(true);
    }
    return anySize ? request.sizeCheck(bytes -> true) : request;
  }
}
