package dev.segswarm.gateway.internal.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.gateway.internal.http.Exchange;
import dev.segswarm.gateway.internal.http.HttpServer;
import dev.segswarm.gateway.internal.http.Route;
import dev.segswarm.player.internal.StreamStates;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;

/** The pages that every server of a node has: a gateway's, a seeder's and the demo's. */
public final class StatusRoutes implements Route {
  private static final String READY = "/ready";
  private static final String STATS =
      "{\"httpBytes\":%d,\"p2pBytes\":%d,\"uploadedBytes\":%d,\"peers\":%d,\"streams\":%d}%n";

  private final Engine engine;
  private final StreamStates streams;
  private final Dashboard dashboard;
  private volatile Supplier<List<String>> otherImpairments = List::of;

  /** The streams are asked for on the node's loop. */
  public StatusRoutes(SwarmNode node, StreamStates streams, Dashboard.Role role) {
    this.engine = node.unwrap(Engine.class);
    this.dashboard = new Dashboard(node, streams, role);
    this.streams = streams;
  }

  @Override
  public boolean take(Exchange exchange) {
    switch (exchange.path()) {
      case READY -> engine.loop().execute(() -> readiness(exchange));
      case HttpServer.HEALTH -> onLoop(exchange, "text/plain", () -> "ok\n");
      case "/stats.json" -> onLoop(exchange, "application/json", this::stats);
      default -> {
        return dashboard.take(exchange);
      }
    }
    return true;
  }

  /** A load balancer may ask for readiness with OPTIONS, and goes by the status. */
  @Override
  public boolean takePreflight(Exchange exchange) {
    return exchange.path().equals(READY) && take(exchange);
  }

  @Override
  public boolean takePost(Exchange exchange) {
    return dashboard.takePost(exchange);
  }

  @Override
  public void close() {
    dashboard.close();
  }

  /** Makes the dashboard the demo's. */
  void show(Crowd crowd) {
    dashboard.show(crowd);
  }

  /** Adds lines to {@code /ready} about what lies outside the node. */
  void alsoReport(Supplier<List<String>> impairments) {
    otherImpairments = impairments;
  }

  private void readiness(Exchange exchange) {
    // A gateway that a load balancer has taken out gets no player to try the origin again.
    streams.recheck(() -> {});
    List<String> lines = new ArrayList<>(otherImpairments.get());
    lines.addAll(Readiness.impairmentsOf(engine.status(), engine.storage(), streams.states()));
    String text = (lines.isEmpty() ? "ready" : String.join("\n", lines)) + "\n";
    exchange
        .set("cache-control", "no-store")
        .reply(lines.isEmpty() ? 200 : 503, "text/plain; charset=utf-8", text.getBytes(UTF_8));
  }

  private String stats() {
    NodeStatus status = engine.status();
    return String.format(
        Locale.ROOT,
        STATS,
        status.httpBytes(),
        status.p2pBytes(),
        status.uploadedBytes(),
        status.peerCount(),
        streams.states().size());
  }

  private void onLoop(Exchange exchange, String type, Supplier<String> body) {
    exchange.set("cache-control", "no-store");
    engine.loop().execute(() -> exchange.reply(200, type, body.get().getBytes(UTF_8)));
  }
}
