package dev.segswarm.trackerserver.internal;

import dev.segswarm.common.internal.AllowedOrigins;
import dev.segswarm.trackerserver.internal.cluster.RedisSettings;
import dev.segswarm.trackerserver.internal.net.SocketTiming;
import dev.segswarm.trackerserver.internal.net.TrustedProxies;
import dev.segswarm.trackerserver.internal.operator.OperatorSettings;
import dev.segswarm.trackerserver.internal.swarm.Limits;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Everything that {@code TrackerServer.Builder} collects, already checked. */
public record TrackerSettings(
    InetSocketAddress address,
    Duration announceInterval,
    Duration batchWindow,
    Limits limits,
    SocketTiming timing,
    AllowedOrigins origins,
    TrustedProxies proxies,
    @Nullable Path allowList,
    @Nullable PemFiles tls,
    @Nullable RedisSettings redis,
    OperatorSettings operator) {
  /** A peer may miss two announces: browsers slow the timers of a hidden tab. */
  Duration peerTimeout() {
    return announceInterval.multipliedBy(3).plus(timing.dead());
  }
}
