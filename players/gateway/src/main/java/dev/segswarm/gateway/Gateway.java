package dev.segswarm.gateway;

import dev.segswarm.common.internal.AllowedHost;
import dev.segswarm.common.internal.AllowedOrigins;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.gateway.internal.dashboard.Dashboard;
import dev.segswarm.gateway.internal.dashboard.StatusRoutes;
import dev.segswarm.gateway.internal.http.HttpServer;
import dev.segswarm.gateway.internal.play.PlayRoute;
import dev.segswarm.gateway.internal.play.Streams;
import dev.segswarm.player.internal.JvmSources;
import dev.segswarm.player.internal.Playbacks;
import dev.segswarm.player.internal.QualityLimit;
import dev.segswarm.player.internal.Source;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A local HTTP server through which an unmodified player plays HLS, DASH or Smooth Streaming, with
 * segments from peers where they have them.
 *
 * <pre>{@code
 * try (var node = SwarmNode.builder().trackerAnnounce(List.of(tracker)).build();
 *     var gateway = Gateway.builder(node).stream(url).start()) {
 *   player.open(gateway.playUrl());
 * }
 * }</pre>
 */
public final class Gateway implements AutoCloseable {
  private final Engine engine;
  private final Streams streams;
  private final HttpServer server;
  private Cancellable closing = Cancellable.NONE;

  private Gateway(Builder builder) throws IOException {
    engine = builder.node.unwrap(Engine.class);
    Source main =
        builder.stream == null ? null : JvmSources.of(engine, builder.stream, builder.swarmId);
    streams = new Streams(engine, main, builder.limit);
    server =
        new HttpServer(
            new InetSocketAddress(builder.address, builder.port),
            builder.hostNames,
            builder.maxConnections,
            List.of(
                new PlayRoute(
                    engine,
                    streams,
                    List.copyOf(builder.allowed),
                    new AllowedOrigins(builder.sites)),
                new StatusRoutes(
                    builder.node,
                    streams,
                    main == null ? Dashboard.Role.RELAY : Dashboard.Role.PLAYER)));
    engine.loop().execute(this::begin);
  }

  /** Starts from the defaults: a free port on loopback, no stream and no allowed host. */
  public static Builder builder(SwarmNode node) {
    return new Builder(Objects.requireNonNull(node, "node"));
  }

  /** The server's root, where its status page is. */
  public URI url() {
    return server.uri();
  }

  /** What a player opens to play the {@link Builder#stream stream}. */
  public URI playUrl() {
    return url().resolve(PlayRoute.PLAY);
  }

  /**
   * What a player opens to play another stream, whether or not its host is {@link Builder#allow
   * allowed}. Nothing is fetched until the player asks.
   *
   * @throws LoadException if the URL is malformed, or names an offline title that is not there
   */
  public URI playUrl(String streamUrl) throws LoadException {
    return url().resolve(PlayRoute.pathOf(streams.name(JvmSources.of(engine, streamUrl, null))));
  }

  /**
   * Says where the player is in the stream that it asked for last: when its speed changes, and
   * about once a second. Peers then get the time that its buffer really has, where the gateway
   * would otherwise guess on the safe side. Of a live stream only the rate counts.
   *
   * @param rate 1 for normal speed, 0 while paused or stalled
   */
  public void playhead(Duration position, double rate) {
    Playbacks.checkRate(rate);
    long nanos = position.toNanos();
    engine.loop().execute(() -> streams.playhead(nanos, rate));
  }

  /** Closes the port and the players' connections, and leaves the swarms. The node goes on. */
  @Override
  public void close() {
    server.close();
    engine
        .loop()
        .execute(
            () -> {
              closing.cancel();
              streams.close();
            });
  }

  private void begin() {
    closing = engine.onClose(this::close);
    streams.warmUp();
  }

  /** Collects a gateway's options. */
  public static final class Builder {
    private static final int MAX_PORT = 65_535;

    private final SwarmNode node;
    private final List<AllowedHost> allowed = new ArrayList<>();
    private final List<String> sites = new ArrayList<>();
    private final List<String> hostNames = new ArrayList<>();
    private @Nullable String stream;
    private @Nullable String swarmId;
    private InetAddress address = InetAddress.getLoopbackAddress();
    private QualityLimit limit = QualityLimit.NONE;
    private int port;
    private int maxConnections = HttpServer.DEFAULT_MAX_CONNECTIONS;

    private Builder(SwarmNode node) {
      this.node = node;
    }

    /** The manifest that {@code /play} gives: an http, https or {@code offline:} URL. */
    public Builder stream(String url) {
      stream = Objects.requireNonNull(url, "url");
      return this;
    }

    /** Names that stream's swarm, if viewers reach it under different URLs. */
    public Builder swarmId(String swarmId) {
      if (Objects.requireNonNull(swarmId, "swarmId").isBlank()) {
        throw new IllegalArgumentException("swarmId must not be empty");
      }
      this.swarmId = swarmId;
      return this;
    }

    /** Lets {@code /play?url=} play streams from a host, or from one {@code host:port}. Adds up. */
    public Builder allow(String host) {
      allowed.add(AllowedHost.parse(host));
      return this;
    }

    /**
     * Lets pages of a site play, such as {@code https://example.com} or {@code
     * https://*.example.com}: with credentials, and from the public web too. Pages of sites that
     * are not named are then refused. Adds up.
     */
    public Builder allowOrigin(String site) {
      sites.add(AllowedOrigins.checked(site));
      return this;
    }

    /** Hides video of more lines from players. If all is larger, they get the smallest. */
    public Builder maxHeight(int lines) {
      limit = limit.withHeight(lines);
      return this;
    }

    /** The same for bits per second. In a stream without video, it applies to the audio. */
    public Builder maxBitrate(long bitsPerSecond) {
      limit = limit.withBitrate(bitsPerSecond);
      return this;
    }

    /** The port to listen on; 0 picks a free one. */
    public Builder port(int port) {
      if (port < 0 || port > MAX_PORT) {
        throw new IllegalArgumentException("port must be from 0 to 65535, not " + port);
      }
      this.port = port;
      return this;
    }

    /** The address to listen on. Whoever can reach it can play the streams. */
    public Builder bind(InetAddress address) {
      this.address = Objects.requireNonNull(address, "address");
      return this;
    }

    /** Answers under this name too, beside {@code localhost} and its own addresses. Adds up. */
    public Builder hostName(String name) {
      hostNames.add(Objects.requireNonNull(name, "name"));
      return this;
    }

    /** The most connections from players at one time; 256 by default. Any more get a 503. */
    public Builder maxConnections(int connections) {
      if (connections < 1) {
        throw new IllegalArgumentException("maxConnections must be 1 or more, not " + connections);
      }
      maxConnections = connections;
      return this;
    }

    /**
     * Opens the port, and begins to read the stream's manifests and to look for peers. No segment
     * is fetched until a player asks for one. Closing the node closes the gateway.
     *
     * @throws IOException if the port cannot be opened, or the stream's URL is malformed
     */
    public Gateway start() throws IOException {
      if (swarmId != null && stream == null) {
        throw new IllegalArgumentException("a swarm id needs a stream to name");
      }
      return new Gateway(this);
    }
  }
}
