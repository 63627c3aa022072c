package dev.segswarm.cli;

import dev.segswarm.trackerserver.TrackerServer;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "tracker",
    description = "Run a WebTorrent tracker, alone or as a node of a cluster.",
    footer = {
      "%nExamples:",
      "  segswarm tracker --port 8000",
      "  segswarm tracker --bind 0.0.0.0 --port 443 --tls-cert chain.pem --tls-key key.pem",
      "  segswarm tracker --bind 0.0.0.0 --trust-proxy 10.0.0.0/8 --redis redis://cache"
    })
final class TrackerCommand implements Callable<Integer> {
  @SuppressWarnings("NullAway.Init")
  @Spec
  private CommandSpec spec;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      converter = Converters.Port.class,
      description = "Port to listen on; 0 picks a free one. Default: 8000.")
  @Nullable Integer port;

  @Option(
      names = "--bind",
      paramLabel = "ADDRESS",
      description = "Address to listen on. Default: loopback.")
  @Nullable InetAddress bind;

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      description = "Serve wss with this PEM certificate chain. Reloaded when it changes.")
  @Nullable Path tlsCert;

  @Option(
      names = "--tls-key",
      paramLabel = "FILE",
      description = "The chain's PEM key, unless the same file holds it.")
  @Nullable Path tlsKey;

  @Option(
      names = "--trust-proxy",
      paramLabel = "RANGE",
      split = ",",
      description = "Believe X-Forwarded-For from this address or CIDR range. Repeats.")
  List<String> trustedProxies = new ArrayList<>();

  @Option(
      names = "--allow-origin",
      paramLabel = "ORIGIN",
      split = ",",
      description = "Admit browsers only from this site, as in https://*.example.com. Repeats.")
  List<String> origins = new ArrayList<>();

  @Option(
      names = "--allow-list",
      paramLabel = "FILE",
      description = "Serve only the info hashes in this file. Reloaded when it changes.")
  @Nullable Path allowList;

  @Option(
      names = "--redis",
      paramLabel = "URI",
      description = "Join the nodes that use this Redis. Repeat for members of a Redis Cluster.")
  List<String> redis = new ArrayList<>();

  @Option(
      names = "--announce-interval",
      paramLabel = "TIME",
      description = "How often clients should announce. Default: 2m.")
  @Nullable Duration announceInterval;

  @Option(
      names = "--batch-window",
      paramLabel = "TIME",
      description = "Longest wait of a message for its batch, under load. Default: 2ms.")
  @Nullable Duration batchWindow;

  @Option(
      names = "--max-message-size",
      paramLabel = "SIZE",
      converter = Converters.Size.class,
      description = "Default: 128KiB.")
  @Nullable Long maxMessageBytes;

  @Option(names = "--max-offers", paramLabel = "N", description = "Per announce. Default: 20.")
  @Nullable Integer maxOffers;

  @Option(names = "--max-swarms-per-socket", paramLabel = "N", description = "Default: 500.")
  @Nullable Integer maxSwarmsPerSocket;

  @Option(
      names = "--max-messages-per-second",
      paramLabel = "N",
      description = "Per socket. Default: 100.")
  @Nullable Integer maxMessagesPerSecond;

  @Option(names = "--max-connections", paramLabel = "N", description = "Default: 100000.")
  @Nullable Integer maxConnections;

  @Option(
      names = "--max-connections-per-address",
      paramLabel = "N",
      description = "Default: 10000.")
  @Nullable Integer maxConnectionsPerAddress;

  @Option(
      names = "--max-peers",
      paramLabel = "N",
      description = "In all swarms on this node. Default: 500000.")
  @Nullable Integer maxPeers;

  @Mixin private TrackerOperatorOptions operator = new TrackerOperatorOptions();

  @Override
  public Integer call() throws IOException {
    TrackerServer.Builder builder = builder();
    try (var stop = StopSignal.install();
        var unusedLog = Logging.inBackground();
        var tracker = builder.start()) {
      stop.onStop(tracker::close);
      spec.commandLine().getOut().println("Tracker at " + tracker.url());
      spec.commandLine().getOut().flush();
      tracker.awaitStop();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return 0;
  }

  private TrackerServer.Builder builder() {
    if (tlsKey != null && tlsCert == null) {
      throw new IllegalArgumentException("--tls-key needs --tls-cert");
    }
    var builder =
        TrackerServer.builder().trustedProxies(trustedProxies).allowedOrigins(origins).redis(redis);
    ifGiven(port, builder::port);
    ifGiven(bind, builder::bind);
    ifGiven(tlsCert, chain -> builder.tls(chain, tlsKey == null ? chain : tlsKey));
    ifGiven(allowList, builder::allowList);
    ifGiven(announceInterval, builder::announceInterval);
    ifGiven(batchWindow, builder::batchWindow);
    ifGiven(maxMessageBytes, n -> builder.maxMessageBytes((int) Math.min(n, Integer.MAX_VALUE)));
    ifGiven(maxOffers, builder::maxOffers);
    ifGiven(maxSwarmsPerSocket, builder::maxSwarmsPerSocket);
    ifGiven(maxMessagesPerSecond, builder::maxMessagesPerSecond);
    ifGiven(maxConnections, builder::maxConnections);
    ifGiven(maxConnectionsPerAddress, builder::maxConnectionsPerAddress);
    ifGiven(maxPeers, builder::maxPeers);
    operator.applyTo(builder);
    return builder;
  }

  private static <T> void ifGiven(@Nullable T value, Consumer<T> setter) {
    if (value != null) {
      setter.accept(value);
    }
  }
}
