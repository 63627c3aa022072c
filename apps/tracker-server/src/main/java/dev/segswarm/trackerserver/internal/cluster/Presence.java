package dev.segswarm.trackerserver.internal.cluster;

import dev.segswarm.trackerserver.internal.net.Failures;
import dev.segswarm.trackerserver.internal.net.Sessions;
import dev.segswarm.trackerserver.internal.net.StatusPages.Gauge;
import dev.segswarm.trackerserver.internal.swarm.Counter;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.nio.charset.StandardCharsets;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps this node in the cluster: joins, renews its lease, and joins again after any failure. */
final class Presence {
  private static final Logger LOG = LoggerFactory.getLogger(Presence.class);
  private static final int BEATS_PER_LEASE = 5;
  private static final long FIRST_RETRY_MILLIS = 250;
  private static final long LAST_RETRY_MILLIS = 4000;

  /** The node's side, called on the event loop. */
  interface Listener {
    /** A new epoch has begun, in which Redis knows none of this node's peers. */
    void onJoined();

    void onMail(byte[] mail);

    /** The lease was renewed, which happens every few seconds. */
    void onBeat(Epoch epoch);

    int peerCount();
  }

  private final RedisSettings settings;
  private final EventLoop loop;
  private final Failures failures;
  private final Counter.Values counters;
  private final Listener listener;
  private final RedisDialer dialer;
  private final ExecutorService dialling =
      Executors.newSingleThreadExecutor(new DefaultThreadFactory("segswarm-tracker-redis", true));
  private final CountDownLatch firstAttempt = new CountDownLatch(1);
  private NodeId id = new NodeId(new SecureRandom().nextLong());
  private @Nullable Epoch current;
  private boolean stopped;
  private int failuresInARow;
  private long joinedAtMillis;
  private long mailAtMillis;
  private long nodeCount;
  private long clusterPeerCount;

  Presence(
      RedisSettings settings,
      EventLoop loop,
      Failures failures,
      Counter.Values counters,
      Listener listener) {
    this.settings = settings;
    this.loop = loop;
    this.failures = failures;
    this.counters = counters;
    this.listener = listener;
    dialer = new RedisDialer(settings, loop);
  }

  /** Null while Redis is away. */
  @Nullable Epoch epoch() {
    return current;
  }

  List<Gauge> gauges() {
    boolean up = current != null;
    return List.of(
        new Gauge("redis_up", "1 while this node is in the cluster, else 0", up ? 1 : 0),
        new Gauge("cluster_nodes", "Nodes that this one works with", up ? nodeCount : 1),
        new Gauge(
            "cluster_peers", "Peers on those nodes", up ? clusterPeerCount : listener.peerCount()));
  }

  /**
   * Blocks for the first attempt, so that a node that opens its port is in the cluster if it can
   * be.
   */
  void start() {
    post(this::join);
    await(firstAttempt, 5);
  }

  /** Blocks while it gives up the lease, which has another node clear this one's peers at once. */
  void stop() {
    var retired = new CountDownLatch(1);
    post(
        () -> {
          stopped = true;
          Epoch last = current;
          current = null;
          if (last == null) {
            retired.countDown();
          } else {
            renew(last, 0, true, reply -> retired.countDown());
          }
        });
    await(retired, 1);
    dialling.shutdownNow();
    dialer.close();
  }

  private void await(CountDownLatch latch, int timeouts) {
    try {
      if (!latch.await(settings.timeout().toMillis() * timeouts, TimeUnit.MILLISECONDS)) {
        LOG.debug("Going on without waiting for Redis");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void join() {
    if (stopped) {
      return;
    }
    id = id.nextEpoch();
    NodeId joining = id;
    dialling.execute(
        failures.guard(
            () -> {
              try {
                var redis = dialer.dial(Keys.inbox(joining), mail -> post(() -> onMail(mail)));
                post(() -> begin(new Epoch(joining, redis, this::post, counters, this::onLost)));
              } catch (RuntimeException e) {
                post(() -> onLost(Epoch.describe(e)));
              }
            }));
  }

  private void begin(Epoch epoch) {
    renew(
        epoch,
        settings.lease().toMillis(),
        true,
        reply -> {
          if (reply == null || stopped) {
            epoch.end("it gave this node no lease");
            return;
          }
          LOG.info("Joined a cluster of {} as node {}", reply.get(0), epoch.id().process());
          current = epoch;
          joinedAtMillis = Sessions.clockMillis();
          mailAtMillis = joinedAtMillis;
          onRenewed(epoch, new Reaper(epoch), reply);
          listener.onJoined();
          firstAttempt.countDown();
        });
  }

  private void beat(Epoch epoch, Reaper reaper) {
    if (epoch != current) {
      return;
    }
    if (Sessions.clockMillis() - mailAtMillis > settings.lease().toMillis()) {
      epoch.end("messages from other nodes no longer arrive");
      return;
    }
    epoch.pingShards();
    // Empty mail to itself proves the subscription, which a moved slot ends without an error.
    epoch.<Long>send(
        commands -> commands.spublish(Keys.inbox(epoch.id()), new byte[0]),
        receivers -> {
          if (receivers != null && receivers == 0) {
            epoch.end("this node's subscription has ended");
          }
        });
    renew(epoch, settings.lease().toMillis(), false, reply -> onRenewed(epoch, reaper, reply));
  }

  private void renew(Epoch epoch, long millis, boolean joins, Epoch.Result<List<Object>> result) {
    epoch.run(
        Script.HEARTBEAT,
        new byte[][] {Keys.NODES},
        result,
        Keys.text(epoch.id()),
        Keys.text(millis),
        Keys.text(listener.peerCount()),
        Keys.text(joins ? 1 : 0));
  }

  private void onRenewed(Epoch epoch, Reaper reaper, @Nullable List<Object> reply) {
    if (reply == null || reply.isEmpty()) {
      epoch.end("this node's lease is gone");
      return;
    }
    nodeCount = (Long) reply.get(0);
    clusterPeerCount = (Long) reply.get(1);
    for (Object dead : reply.subList(2, reply.size())) {
      String digits = new String((byte[]) dead, StandardCharsets.US_ASCII);
      reaper.reap(new NodeId(HexFormat.fromHexDigitsToLong(digits)));
    }
    listener.onBeat(epoch);
    later(settings.lease().toMillis() / BEATS_PER_LEASE, () -> beat(epoch, reaper));
  }

  private void onMail(byte[] mail) {
    mailAtMillis = Sessions.clockMillis();
    listener.onMail(mail);
  }

  private void onLost(String reason) {
    if (stopped) {
      return;
    }
    if (current != null && Sessions.clockMillis() - joinedAtMillis > settings.lease().toMillis()) {
      failuresInARow = 0;
    }
    if (current != null || failuresInARow == 0) {
      LOG.warn("Redis is away: {}. This node matches its own peers until it returns.", reason);
    } else {
      LOG.debug("Redis is still away: {}", reason);
    }
    current = null;
    counters.add(Counter.REDIS_FAILURES);
    firstAttempt.countDown();
    long pause = Math.min(LAST_RETRY_MILLIS, FIRST_RETRY_MILLIS << Math.min(failuresInARow++, 10));
    later(ThreadLocalRandom.current().nextLong(pause / 2, pause), this::join);
  }

  private void later(long millis, Runnable task) {
    loop.schedule(failures.guard(task), millis, TimeUnit.MILLISECONDS);
  }

  private void post(Runnable task) {
    try {
      loop.execute(failures.guard(task));
    } catch (RejectedExecutionException e) {
      LOG.debug("Redis replied after the node had stopped");
    }
  }
}
