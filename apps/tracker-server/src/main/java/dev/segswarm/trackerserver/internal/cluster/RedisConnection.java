package dev.segswarm.trackerserver.internal.cluster;

import io.lettuce.core.api.StatefulConnection;
import io.lettuce.core.api.async.RedisAsyncCommands;
import io.lettuce.core.cluster.api.async.RedisClusterAsyncCommands;
import java.util.List;

/**
 * An open link to a single server or a whole Redis Cluster.
 *
 * @param commands routes each command to the shard of its key
 * @param shards each server that holds keys
 * @param sockets all that must be closed, the subscription included
 */
record RedisConnection(
    RedisClusterAsyncCommands<byte[], byte[]> commands,
    List<RedisAsyncCommands<byte[], byte[]>> shards,
    List<StatefulConnection<?, ?>> sockets) {
  void close() {
    sockets.forEach(StatefulConnection::closeAsync);
  }
}
