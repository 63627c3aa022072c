package dev.segswarm.trackerserver;

import dev.segswarm.common.internal.AllowedOrigins;
import dev.segswarm.common.internal.ChosenNames;
import dev.segswarm.trackerserver.internal.PemFiles;
import dev.segswarm.trackerserver.internal.RunningTracker;
import dev.segswarm.trackerserver.internal.TrackerSettings;
import dev.segswarm.trackerserver.internal.access.TurnCredentials;
import dev.segswarm.trackerserver.internal.audience.Price;
import dev.segswarm.trackerserver.internal.cluster.RedisSettings;
import dev.segswarm.trackerserver.internal.net.SocketTiming;
import dev.segswarm.trackerserver.internal.net.TrustedProxies;
import dev.segswarm.trackerserver.internal.operator.OperatorSettings;
import dev.segswarm.trackerserver.internal.swarm.Limits;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A WebTorrent tracker for WebSocket clients, on any path of its port. It also serves {@code
 * /health}, {@code /ready}, {@code /stats.json} and {@code /metrics}, and if asked an operator's
 * {@code /console}.
 *
 * <pre>{@code
 * try (var tracker = TrackerServer.builder().port(0).start()) {
 *   URI announce = tracker.url();
 * }
 * }</pre>
 */
public final class TrackerServer implements AutoCloseable {
  private final RunningTracker node;
  private final URI url;

  private TrackerServer(RunningTracker node, URI url) {
    this.node = node;
    this.url = url;
  }

  /** Describes a tracker on port 8000 of the loopback address, until told otherwise. */
  public static Builder builder() {
    return new Builder();
  }

  /** The URL at which a client on this machine announces. */
  public URI url() {
    return url;
  }

  /** The port in use, which is worth asking after {@code port(0)}. */
  public int port() {
    return url.getPort();
  }

  /**
   * Blocks until the tracker has stopped.
   *
   * @throws IOException if it was stopped by a fatal error, which has been logged
   */
  public void awaitStop() throws IOException, InterruptedException {
    Throwable fatal = node.awaitStop();
    if (fatal != null) {
      throw new IOException("The tracker stopped: " + fatal, fatal);
    }
  }

  /** Frees the port, leaves the cluster, tells each client to go elsewhere and ends all threads. */
  @Override
  public void close() {
    node.stop();
  }

  /** Each method refuses a bad value at once, with an {@link IllegalArgumentException}. */
  public static final class Builder {
    private InetAddress bind = InetAddress.getLoopbackAddress();
    private int port = 8000;
    private Duration announceInterval = Duration.ofMinutes(2);
    private Duration batchWindow = Duration.ofMillis(2);
    private int maxMessageBytes = 128 * 1024;
    private int maxOffers = 20;
    private int maxSwarmsPerSocket = 500;
    private int maxMessagesPerSecond = 100;
    private int maxConnections = 100_000;
    private int maxConnectionsPerAddress = 10_000;
    private int maxPeers = 500_000;
    private AllowedOrigins origins = new AllowedOrigins(List.of());
    private TrustedProxies proxies = new TrustedProxies(List.of());
    private SocketTiming timing = SocketTiming.DEFAULT;
    private @Nullable Path allowList;
    private @Nullable PemFiles tls;
    private @Nullable RedisSettings redis;

    private @Nullable String consoleToken;
    private @Nullable Path policyFile;
    private Price price = Price.USUAL;
    private Duration reportInterval = Duration.ofSeconds(10);
    private long maxViewerRate = 25_000_000;
    private TrustedProxies believed = new TrustedProxies(List.of());
    private @Nullable Path tokenKeys;
    private Set<String> tokenStreams = Set.of();
    private @Nullable TurnCredentials turn;

    private Builder() {}

    /** The port to listen on, or 0 for any free one. Default: 8000. */
    public Builder port(int port) {
      this.port = within("port", port, 0, 65_535);
      return this;
    }

    /** The address to listen on. Default: loopback, which other machines cannot reach. */
    public Builder bind(InetAddress address) {
      bind = Objects.requireNonNull(address, "address");
      return this;
    }

    /** How often clients should announce, in whole seconds up to an hour. Default: 2 minutes. */
    public Builder announceInterval(Duration interval) {
      announceInterval =
          within("announceInterval", interval, Duration.ofSeconds(1), Duration.ofHours(1));
      return this;
    }

    /**
     * The longest that a busy tracker lets a message wait, so as to handle many together with fewer
     * system calls. Zero never waits. Default: 2 ms.
     */
    public Builder batchWindow(Duration window) {
      batchWindow = within("batchWindow", window, Duration.ZERO, Duration.ofMillis(100));
      return this;
    }

    /**
     * Serves {@code wss} from PEM files, which are read again when they change. The key must not be
     * encrypted. One file may hold both.
     */
    public Builder tls(Path certificateChain, Path privateKey) {
      tls =
          new PemFiles(
              Objects.requireNonNull(certificateChain, "certificateChain"),
              Objects.requireNonNull(privateKey, "privateKey"));
      return this;
    }

    /**
     * Admits browsers only from these sites, such as {@code https://example.com} or {@code
     * https://*.example.com}. Clients that send no origin are always admitted. Default: all sites.
     */
    public Builder allowedOrigins(List<String> origins) {
      this.origins = new AllowedOrigins(origins);
      return this;
    }

    /**
     * Serves only the info hashes in this file, which is read again when it changes. Each line
     * holds 40 hex digits or 20 characters; {@code #} starts a comment. Default: all info hashes.
     */
    public Builder allowList(Path file) {
      allowList = Objects.requireNonNull(file, "file");
      return this;
    }

    /**
     * Believes {@code X-Forwarded-For} from these addresses or ranges, such as {@code 10.0.0.0/8}.
     * Default: from none.
     */
    public Builder trustedProxies(List<String> ranges) {
      proxies = new TrustedProxies(ranges);
      return this;
    }

    /**
     * Acts as one tracker with all nodes that use the same Redis 7 or later. Give a single server's
     * URI, such as {@code redis://:password@host:6379}, or those of one or more members of a Redis
     * Cluster. While Redis is away the node matches its own peers. Default: none, a lone node.
     */
    public Builder redis(List<String> uris) {
      redis = uris.isEmpty() ? null : RedisSettings.of(uris);
      return this;
    }

    /** The largest message; a larger one closes its socket. Default: 128 KiB. */
    public Builder maxMessageBytes(int bytes) {
      maxMessageBytes = within("maxMessageBytes", bytes, 1024, 1 << 20);
      return this;
    }

    /** The most offers relayed from one announce; the reply warns of the rest. Default: 20. */
    public Builder maxOffers(int offers) {
      maxOffers = within("maxOffers", offers, 1, 100);
      return this;
    }

    /** The most pairs of swarm and peer id on a socket, and swarms in a scrape. Default: 500. */
    public Builder maxSwarmsPerSocket(int swarms) {
      maxSwarmsPerSocket = within("maxSwarmsPerSocket", swarms, 1, 100_000);
      return this;
    }

    /**
     * The rate above which a socket is closed. It may save up ten seconds' worth, and answers to
     * the offers that it was given are free. Default: 100.
     */
    public Builder maxMessagesPerSecond(int messages) {
      maxMessagesPerSecond = within("maxMessagesPerSecond", messages, 1, Integer.MAX_VALUE);
      return this;
    }

    /** The most WebSockets on this node. Default: 100,000. */
    public Builder maxConnections(int connections) {
      maxConnections = within("maxConnections", connections, 1, Integer.MAX_VALUE);
      return this;
    }

    /** The most WebSockets on this node from one IPv4 address or IPv6 /64. Default: 10,000. */
    public Builder maxConnectionsPerAddress(int connections) {
      maxConnectionsPerAddress =
          within("maxConnectionsPerAddress", connections, 1, Integer.MAX_VALUE);
      return this;
    }

    /** The most peers on this node, each counted once for every swarm. Default: 500,000. */
    public Builder maxPeers(int peers) {
      maxPeers = within("maxPeers", peers, 1, Integer.MAX_VALUE);
      return this;
    }

    /**
     * Takes viewers' reports, and serves the console and its API under {@code /console}.
     *
     * @param token what the operator must show: at least 16 characters of ASCII, without spaces
     * @param policyFile where policies outlast a restart; it is made if it is missing
     */
    public Builder console(String token, Path policyFile) {
      if (!token.matches("[!-~]{16,}")) {
        throw new IllegalArgumentException(
            "The console's token must be at least 16 characters of ASCII, without spaces");
      }
      consoleToken = token;
      this.policyFile = Objects.requireNonNull(policyFile, "policyFile");
      return this;
    }

    /** What 10^9 bytes from the origin cost, for the console. Default: 0.02 USD. */
    public Builder price(double perGigabyte, String currency) {
      price = new Price(perGigabyte, currency);
      return this;
    }

    /** How often viewers report, in whole seconds up to a minute. Default: 10 s. */
    public Builder reportInterval(Duration interval) {
      reportInterval =
          within("reportInterval", interval, Duration.ofSeconds(1), Duration.ofMinutes(1));
      return this;
    }

    /** The most bits a second that a viewer's reports are believed, over time. Default: 25 Mbit. */
    public Builder maxViewerRate(long bitsPerSecond) {
      maxViewerRate = within("maxViewerRate", bitsPerSecond, 1000L, 1_000_000_000_000L);
      return this;
    }

    /** Believes reports in full from these addresses or ranges, such as those of seeders. */
    public Builder trustedReporters(List<String> ranges) {
      believed = new TrustedProxies(ranges);
      return this;
    }

    /**
     * Admits to a stream's swarms only those who show a JWT for it. Default: no token is needed.
     *
     * @param keys a file, read again when it changes, with RSA or EC public keys in PEM form, or a
     *     shared secret on each line
     * @param streams the names of those that need a token; empty for all
     */
    public Builder tokens(Path keys, List<String> streams) {
      streams.forEach(stream -> ChosenNames.require("A stream that needs a token", stream));
      tokenKeys = Objects.requireNonNull(keys, "keys");
      tokenStreams = Set.copyOf(streams);
      return this;
    }

    /**
     * Hands viewers credentials for these TURN servers, which they renew in time.
     *
     * @param secret coturn's {@code static-auth-secret}
     * @param lifetime of each credential, from 2 s to a day
     */
    public Builder turn(List<String> urls, String secret, Duration lifetime) {
      within("The TURN lifetime", lifetime, Duration.ofSeconds(2), Duration.ofDays(1));
      turn = new TurnCredentials(urls, secret, lifetime);
      return this;
    }

    Builder timing(SocketTiming timing) {
      this.timing = timing;
      return this;
    }

    Builder redis(RedisSettings redis) {
      this.redis = redis;
      return this;
    }

    /**
     * Starts a tracker, which is ready when this returns.
     *
     * @throws IOException if the port is taken, or a file cannot be read or understood
     */
    public TrackerServer start() throws IOException {
      var limits =
          new Limits(
              maxMessageBytes,
              maxOffers,
              maxSwarmsPerSocket,
              maxMessagesPerSecond,
              maxConnections,
              maxConnectionsPerAddress,
              maxPeers);
      var node =
          new RunningTracker(
              new TrackerSettings(
                  new InetSocketAddress(bind, port),
                  announceInterval,
                  batchWindow,
                  limits,
                  timing,
                  origins,
                  proxies,
                  allowList,
                  tls,
                  redis,
                  new OperatorSettings(
                      consoleToken,
                      policyFile,
                      price,
                      reportInterval,
                      maxViewerRate,
                      believed::trusts,
                      tokenKeys,
                      tokenStreams,
                      turn)));
      int boundPort = node.start().getPort();
      InetAddress host = bind.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : bind;
      String authority = NetUtil.toSocketAddressString(NetUtil.toAddressString(host), boundPort);
      return new TrackerServer(node, URI.create((tls == null ? "ws://" : "wss://") + authority));
    }

    private static <T extends Comparable<T>> T within(String name, T value, T least, T most) {
      if (value.compareTo(least) < 0 || value.compareTo(most) > 0) {
        throw new IllegalArgumentException(
            name + " must be from " + show(least) + " to " + show(most) + ", not " + show(value));
      }
      return value;
    }

    private static String show(Object value) {
      return value instanceof Duration time ? time.toMillis() + " ms" : value.toString();
    }
  }
}
