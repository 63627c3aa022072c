package dev.segswarm.cli;

import dev.segswarm.common.internal.AllowedHost;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.gateway.Gateway;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "proxy",
    description = "Serve a stream to any player, with segments from peers.",
    footer = {
      "%nExamples:",
      "  segswarm proxy https://cdn.example.com/live.m3u8 --tracker wss://tracker.example.com",
      "  segswarm proxy --allow cdn.example.com",
      "  segswarm proxy offline:3f9a1c07b2de --store ~/titles",
      "%nThen open http://127.0.0.1:8080/play in a player."
    })
final class ProxyCommand implements Callable<Integer> {
  @SuppressWarnings("NullAway.Init")
  @Spec
  private CommandSpec spec;

  @Parameters(
      paramLabel = "URL",
      arity = "0..1",
      converter = StreamUrl.class,
      description = "An HLS, DASH or Smooth manifest, a PeerTube page, or offline:ID.")
  private @Nullable String url;

  @Mixin private ServerOptions server = new ServerOptions();

  @Option(
      names = "--allow",
      paramLabel = "HOST",
      converter = Host.class,
      description = "Let /play?url= play streams from this host or host:port. Repeats.")
  private List<String> allowed = new ArrayList<>();

  @Option(
      names = "--allow-origin",
      paramLabel = "ORIGIN",
      description = "Let only pages of this site play, such as https://*.example.com. Repeats.")
  private List<String> sites = new ArrayList<>();

  @Mixin private QualityOptions quality = new QualityOptions();

  @Mixin private SwarmOptions swarm = new SwarmOptions();

  @Override
  public Integer call() throws IOException {
    if (url == null && allowed.isEmpty()) {
      throw new IllegalArgumentException("give a stream's URL, or --allow HOST");
    }
    List<String> named = new ArrayList<>(allowed);
    Optional.ofNullable(url).ifPresent(named::add);
    try (var stop = StopSignal.install();
        var unusedLog = Logging.inBackground();
        var node = SwarmNode.start(swarm.settings(SwarmOptions.Role.PROXY, named));
        var gateway = builder(node).start()) {
      PrintWriter out = spec.commandLine().getOut();
      out.println("Play " + gateway.playUrl() + (url == null ? "?url=URL" : ""));
      out.println("Dashboard at " + gateway.url());
      out.flush();
      FirstRequest.send(gateway.playUrl());
      stop.await();
    }
    return 0;
  }

  private Gateway.Builder builder(SwarmNode node) {
    Gateway.Builder builder = quality.applyTo(server.applyTo(Gateway.builder(node)));
    Optional.ofNullable(url).ifPresent(builder::stream);
    swarm.swarmId().ifPresent(builder::swarmId);
    allowed.forEach(builder::allow);
    sites.forEach(builder::allowOrigin);
    return builder;
  }

  static final class StreamUrl implements ITypeConverter<String> {
    @Override
    public String convert(String url) {
      return StoreOptions.isOffline(url) ? url : SwarmOptions.webUrl(url);
    }
  }

  static final class Host implements ITypeConverter<String> {
    @Override
    public String convert(String host) {
      return SwarmOptions.checked(host, () -> AllowedHost.parse(host));
    }
  }
}
