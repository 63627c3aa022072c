package dev.segswarm.cli;

import dev.segswarm.core.HybridLoader;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.player.SeedOptions;
import dev.segswarm.player.Seeder;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.Spec;

@Command(
    name = "seed",
    description = "Hold streams, and serve them to their viewers.",
    footer = {
      "%nExamples:",
      "  segswarm seed https://cdn.example.com/live.m3u8 --tracker wss://tracker.example.com",
      "  segswarm seed https://cdn.example.com/film.mpd --max-height 720 --store /var/cache/seed",
      "  segswarm seed https://tube.example.com/c/news --order most-viewed --store /var/cache/seed",
      "  segswarm seed offline:3f9a1c07b2de --store ~/titles",
      "  segswarm seed --config seed.conf"
    })
final class SeedCommand implements Callable<Integer> {
  private static final Duration REPORT_EVERY = Duration.ofMinutes(1);

  @SuppressWarnings("NullAway.Init")
  @Spec
  private CommandSpec spec;

  @Parameters(
      paramLabel = "URL",
      arity = "1..*",
      converter = ProxyCommand.StreamUrl.class,
      description = "HLS, DASH or Smooth manifests, PeerTube pages, or offline:ID.")
  private List<String> urls = new ArrayList<>();

  @Option(names = "--min-height", paramLabel = "LINES", description = "Leave out smaller video.")
  private @Nullable Integer minHeight;

  @Option(names = "--max-height", paramLabel = "LINES", description = "Leave out larger video.")
  private @Nullable Integer maxHeight;

  @Option(
      names = "--min-bitrate",
      paramLabel = "RATE",
      converter = Converters.Rate.class,
      description = "Leave out variants below this, such as 800kbit.")
  private @Nullable Long minBitrate;

  @Option(
      names = "--max-bitrate",
      paramLabel = "RATE",
      converter = Converters.Rate.class,
      description = "Leave out variants above this.")
  private @Nullable Long maxBitrate;

  @Option(
      names = "--language",
      paramLabel = "TAG",
      split = ",",
      description = "Leave out audio and subtitles in other languages. Repeats.")
  private List<String> languages = new ArrayList<>();

  @Option(names = "--no-subtitles", description = "Leave out all subtitles.")
  private boolean noSubtitles;

  @Option(
      names = "--order",
      paramLabel = "ORDER",
      converter = OrderName.class,
      description = "Of a PeerTube list: newest, most-viewed or trending.")
  private SeedOptions.@Nullable Order order;

  @Option(
      names = "--max-videos",
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "How far down such a list to go, if there is room. Default: 50.")
  private @Nullable Integer maxVideos;

  @Mixin private ServerOptions server = new ServerOptions();

  @Mixin private SwarmOptions swarm = new SwarmOptions();

  private Function<ParseResult, Optional<ConfigWatch>> watching = parsed -> Optional.empty();

  /** Says how to follow the config file, given the options that the command was started with. */
  void watchWith(Function<ParseResult, Optional<ConfigWatch>> how) {
    watching = how;
  }

  @Override
  public Integer call() throws IOException {
    ParseResult parsed = spec.commandLine().getParseResult();
    Optional<ConfigWatch> watch = watching.apply(parsed);
    SeedPlan plan = plan(parsed);
    LoaderSettings settings = swarm.settings(SwarmOptions.Role.SEED, plan.urls());
    try (var stop = StopSignal.install();
        var unusedLog = Logging.inBackground();
        var node = SwarmNode.start(settings);
        var seeder = Seeder.start(node, List.of())) {
      requireWebRtc(settings);
      CompletableFuture<Void> refused = new CompletableFuture<>();
      RunningSeeder running =
          new RunningSeeder(
              node, seeder, plan, swarm::trust, failure -> fail(refused, failure, stop));
      try (var http =
          server.serve(node, seeder, () -> watch.map(ConfigWatch::impairments).orElse(List.of()))) {
        spec.commandLine().getOut().println("Status at " + http.uri());
        spec.commandLine().getOut().flush();
        TrafficLog log = new TrafficLog();
        for (long polls = 1; !stop.await(ConfigWatch.POLL_EVERY); polls++) {
          watch.ifPresent(
              file ->
                  file.poll(
                      next ->
                          running.change(
                              ((SeedCommand) next.commandSpec().userObject()).plan(next))));
          if (polls % REPORT_EVERY.dividedBy(ConfigWatch.POLL_EVERY) == 0) {
            log.report(node.traffic());
          }
        }
      }
      refused.getNow(null);
    }
    return 0;
  }

  private SeedPlan plan(ParseResult parsed) {
    List<String> streams = urls.stream().map(String::strip).distinct().toList();
    if (swarm.swarmId().isPresent() && streams.size() > 1) {
      throw new IllegalArgumentException("--swarm-id names one stream, so give only one URL");
    }
    Map<String, List<String>> typed = new TreeMap<>();
    parsed
        .matchedOptions()
        .forEach(option -> typed.put(option.longestName(), List.copyOf(option.stringValues())));
    return new SeedPlan(streams, options(), swarm.plainSettings(SwarmOptions.Role.SEED), typed);
  }

  private SeedOptions options() {
    SeedOptions.Builder options = SeedOptions.builder().languages(languages.toArray(String[]::new));
    options.subtitles(!noSubtitles);
    swarm.swarmId().ifPresent(options::swarmId);
    Optional.ofNullable(minHeight).ifPresent(options::minHeight);
    Optional.ofNullable(maxHeight).ifPresent(options::maxHeight);
    Optional.ofNullable(minBitrate).ifPresent(options::minBitrate);
    Optional.ofNullable(maxBitrate).ifPresent(options::maxBitrate);
    Optional.ofNullable(order).ifPresent(options::order);
    Optional.ofNullable(maxVideos).ifPresent(options::maxVideos);
    return options.build();
  }

  /** A viewer can do without WebRTC, but a seeder would only burden the origin. */
  private static void requireWebRtc(LoaderSettings settings) {
    Optional<String> problem =
        settings.useP2P() ? HybridLoader.isSupported().reason() : Optional.empty();
    if (problem.isPresent()) {
      throw new IllegalStateException("cannot seed, as WebRTC does not run here: " + problem.get());
    }
  }

  private static void fail(CompletableFuture<Void> refused, Throwable failure, StopSignal stop) {
    refused.completeExceptionally(failure);
    stop.stop();
  }

  static final class OrderName implements ITypeConverter<SeedOptions.Order> {
    @Override
    public SeedOptions.Order convert(String name) {
      return Arrays.stream(SeedOptions.Order.values())
          .filter(order -> Text.bare(order.name()).equals(Text.bare(name)))
          .findAny()
          .orElseThrow(() -> Converters.bad(name, "newest, most-viewed or trending"));
    }
  }
}
