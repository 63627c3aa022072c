package dev.segswarm.trackerserver.internal.cluster;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisException;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.TimeoutOptions;
import io.lettuce.core.api.StatefulConnection;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.api.async.RedisAsyncCommands;
import io.lettuce.core.cluster.ClusterClientOptions;
import io.lettuce.core.cluster.RedisClusterClient;
import io.lettuce.core.cluster.SlotHash;
import io.lettuce.core.cluster.models.partitions.RedisClusterNode;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.pubsub.RedisPubSubAdapter;
import io.lettuce.core.resource.ClientResources;
import io.netty.channel.EventLoop;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Connects to Redis, finding out whether it is one server or a cluster. Blocks. */
final class RedisDialer {
  private static final ByteArrayCodec BYTES = ByteArrayCodec.INSTANCE;

  private final List<RedisURI> servers;
  private final ClientResources resources;
  private final RedisClient client;

  /** Kept between attempts, since it remembers members that the given URIs do not name. */
  private volatile @Nullable RedisClusterClient clusterClient;

  RedisDialer(RedisSettings settings, EventLoop loop) {
    servers = settings.servers();
    servers.forEach(server -> server.setTimeout(settings.timeout()));
    resources = new SharedLoop(loop).resources();
    client = RedisClient.create(resources);
    // A connection that came back unnoticed could have lost data, so every break must surface.
    client.setOptions(
        ClientOptions.builder()
            .autoReconnect(false)
            .socketOptions(SocketOptions.builder().connectTimeout(settings.timeout()).build())
            .timeoutOptions(TimeoutOptions.enabled(settings.timeout()))
            .build());
  }

  /** Returns with the scripts loaded and the inbox subscribed to. */
  RedisConnection dial(byte[] inbox, Consumer<byte[]> onMail) {
    var sockets = new ArrayList<StatefulConnection<?, ?>>();
    try {
      RedisClusterClient cluster = clusterClient;
      if (cluster == null) {
        RedisConnection single = dialSingle(inbox, onMail, sockets);
        if (single != null) {
          return single;
        }
        cluster = RedisClusterClient.create(resources, servers);
        cluster.setOptions(
            ClusterClientOptions.builder(client.getOptions())
                .nodeFilter(node -> !node.is(RedisClusterNode.NodeFlag.FAIL))
                .build());
        clusterClient = cluster;
      }
      return dialCluster(cluster, inbox, onMail, sockets);
    } catch (RuntimeException e) {
      sockets.forEach(StatefulConnection::closeAsync);
      throw e;
    }
  }

  void close() {
    RedisClusterClient cluster = clusterClient;
    if (cluster != null) {
      cluster.shutdown(0, 2, TimeUnit.SECONDS);
    }
    client.shutdown(0, 2, TimeUnit.SECONDS);
    resources.shutdown(0, 2, TimeUnit.SECONDS).awaitUninterruptibly(3, TimeUnit.SECONDS);
  }

  /** Returns null if the server is a member of a cluster. */
  private @Nullable RedisConnection dialSingle(
      byte[] inbox, Consumer<byte[]> onMail, List<StatefulConnection<?, ?>> sockets) {
    // Several URIs can only be a cluster's. Treating them as spares would split the tracker.
    if (servers.size() > 1) {
      return null;
    }
    var connection = client.connect(BYTES, servers.get(0));
    sockets.add(connection);
    if (connection.sync().info("cluster").contains("cluster_enabled:1")) {
      sockets.remove(connection);
      connection.close();
      return null;
    }
    sockets.add(subscribe(servers.get(0), inbox, onMail));
    return new RedisConnection(connection.async(), List.of(withScripts(connection)), sockets);
  }

  private RedisConnection dialCluster(
      RedisClusterClient cluster,
      byte[] inbox,
      Consumer<byte[]> onMail,
      List<StatefulConnection<?, ?>> sockets) {
    cluster.refreshPartitions();
    var connection = cluster.connect(BYTES);
    sockets.add(connection);
    var shards = new ArrayList<RedisAsyncCommands<byte[], byte[]>>();
    for (RedisClusterNode node : connection.getPartitions()) {
      if (node.is(RedisClusterNode.NodeFlag.UPSTREAM) && !node.getSlots().isEmpty()) {
        RedisURI uri = node.getUri();
        shards.add(withScripts(connection.getConnection(uri.getHost(), uri.getPort())));
      }
    }
    RedisClusterNode owner = connection.getPartitions().getMasterBySlot(SlotHash.getSlot(inbox));
    if (owner == null) {
      throw new RedisException("the Redis Cluster has slots that no server holds");
    }
    RedisURI inboxServer =
        RedisURI.builder(servers.get(0))
            .withHost(owner.getUri().getHost())
            .withPort(owner.getUri().getPort())
            .build();
    sockets.add(subscribe(inboxServer, inbox, onMail));
    return new RedisConnection(connection.async(), shards, sockets);
  }

  private static RedisAsyncCommands<byte[], byte[]> withScripts(
      StatefulRedisConnection<byte[], byte[]> server) {
    for (Script script : Script.values()) {
      server.sync().scriptLoad(script.source());
    }
    return server.async();
  }

  /** A sharded channel, since a Redis Cluster would copy plain messages to all its members. */
  private StatefulConnection<?, ?> subscribe(
      RedisURI server, byte[] inbox, Consumer<byte[]> onMail) {
    var subscriber = client.connectPubSub(BYTES, server);
    subscriber.addListener(
        new RedisPubSubAdapter<>() {
          @Override
          public void smessage(byte[] channel, byte[] mail) {
            onMail.accept(mail);
          }
        });
    try {
      subscriber.sync().ssubscribe(inbox);
    } catch (RuntimeException e) {
      subscriber.closeAsync();
      throw e;
    }
    return subscriber;
  }
}
