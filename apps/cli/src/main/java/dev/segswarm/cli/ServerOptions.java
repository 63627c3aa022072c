package dev.segswarm.cli;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.gateway.Gateway;
import dev.segswarm.gateway.internal.dashboard.DashboardServer;
import dev.segswarm.player.Seeder;
import dev.segswarm.player.internal.StreamStates;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import picocli.CommandLine.Option;

/** Where a command's HTTP server listens, and whom it answers. */
final class ServerOptions {
  @Option(
      names = "--port",
      paramLabel = "PORT",
      converter = Converters.Port.class,
      description = "Port to listen on; 0 picks a free one. Default: 8080.")
  private int port = 8080;

  @Option(
      names = "--bind",
      paramLabel = "ADDRESS",
      description = "Address to listen on. Default: loopback.")
  private InetAddress bind = InetAddress.getLoopbackAddress();

  @Option(
      names = "--host-name",
      paramLabel = "NAME",
      description = "Answer under this name too, beside localhost and its addresses. Repeats.")
  private List<String> hostNames = new ArrayList<>();

  @Option(
      names = "--max-http-connections",
      paramLabel = "N",
      description = "The most connections to that port. Default: 256.")
  private int maxConnections = DashboardServer.DEFAULT_MAX_CONNECTIONS;

  Gateway.Builder applyTo(Gateway.Builder gateway) {
    hostNames.forEach(gateway::hostName);
    return gateway.port(port).bind(bind).maxConnections(maxConnections());
  }

  /** Starts the server of a seeder's status pages. */
  DashboardServer serve(SwarmNode node, Seeder seeder, Supplier<List<String>> impairments)
      throws IOException {
    return DashboardServer.ofSeeder(
        node,
        seeder.unwrap(StreamStates.class),
        impairments,
        new InetSocketAddress(bind, port),
        hostNames,
        maxConnections());
  }

  private int maxConnections() {
    if (maxConnections < 1) {
      throw new IllegalArgumentException("--max-http-connections must be 1 or more");
    }
    return maxConnections;
  }
}
