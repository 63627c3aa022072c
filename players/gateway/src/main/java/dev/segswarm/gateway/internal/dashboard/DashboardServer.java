package dev.segswarm.gateway.internal.dashboard;

import dev.segswarm.common.internal.AllowedOrigins;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.gateway.internal.http.HttpServer;
import dev.segswarm.gateway.internal.http.Route;
import dev.segswarm.gateway.internal.play.PlayRoute;
import dev.segswarm.gateway.internal.play.Streams;
import dev.segswarm.player.internal.JvmSources;
import dev.segswarm.player.internal.QualityLimit;
import dev.segswarm.player.internal.StreamStates;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.function.Supplier;

/** The HTTP servers of the commands that are not plain gateways: the seeder's and the demo's. */
public final class DashboardServer implements AutoCloseable {
  public static final int DEFAULT_MAX_CONNECTIONS = HttpServer.DEFAULT_MAX_CONNECTIONS;

  private final HttpServer server;

  private DashboardServer(HttpServer server) {
    this.server = server;
  }

  /** Serves a seeder's status pages. */
  public static DashboardServer ofSeeder(
      SwarmNode node,
      StreamStates streams,
      Supplier<List<String>> impairments,
      InetSocketAddress address,
      List<String> hostNames,
      int maxConnections)
      throws IOException {
    StatusRoutes status = new StatusRoutes(node, streams, Dashboard.Role.SEEDER);
    status.alsoReport(impairments);
    return new DashboardServer(new HttpServer(address, hostNames, maxConnections, List.of(status)));
  }

  /**
   * Serves all that a gateway does, on loopback, with the demo's swarm on the dashboard. The stream
   * is played on the given node, and closes with it.
   */
  public static DashboardServer ofDemo(SwarmNode node, Crowd crowd, int port) throws IOException {
    Engine engine = node.unwrap(Engine.class);
    Streams streams =
        new Streams(engine, JvmSources.of(engine, crowd.streamUrl(), null), QualityLimit.NONE);
    engine.loop().execute(streams::warmUp);
    StatusRoutes status = new StatusRoutes(node, streams, Dashboard.Role.PLAYER);
    status.show(crowd);
    List<Route> routes =
        List.of(new PlayRoute(engine, streams, List.of(), new AllowedOrigins(List.of())), status);
    InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
    return new DashboardServer(new HttpServer(address, List.of(), DEFAULT_MAX_CONNECTIONS, routes));
  }

  /** The server's root, as a program on this machine reaches it. */
  public URI uri() {
    return server.uri();
  }

  @Override
  public void close() {
    server.close();
  }
}
