package dev.segswarm.trackerserver.internal.cluster;

import dev.segswarm.trackerserver.internal.protocol.Id;
import dev.segswarm.trackerserver.internal.swarm.Counter;
import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.cluster.api.async.RedisClusterAsyncCommands;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One unbroken connection to Redis, under one node id. The first failure ends it. The node then
 * joins under a new id, and the old id's entries are cleared like those of a node that died, so
 * that restarts, failovers, time-outs and lost data all heal by the same path. A write that a full
 * Redis refuses is no failure: it changed nothing, and the connection is needed to delete entries.
 */
final class Epoch {
  /** Hears a command's result on the event loop: null if it failed. */
  interface Result<T> {
    void accept(@Nullable T value);
  }

  private final NodeId id;
  private final RedisConnection redis;
  private final Executor loop;
  private final Counter.Values counters;
  private final Consumer<String> onEnd;
  private final Set<Id> listedSwarms = new HashSet<>();
  private int inFlight;
  private boolean ended;
  private long refusedWrites;

  Epoch(
      NodeId id,
      RedisConnection redis,
      Executor loop,
      Counter.Values counters,
      Consumer<String> onEnd) {
    this.id = id;
    this.redis = redis;
    this.loop = loop;
    this.counters = counters;
    this.onEnd = onEnd;
  }

  NodeId id() {
    return id;
  }

  int inFlight() {
    return inFlight;
  }

  /** How many commands Redis has refused for lack of memory. */
  long refusedWrites() {
    return refusedWrites;
  }

  void end(String reason) {
    if (!ended) {
      ended = true;
      redis.close();
      onEnd.accept(reason);
    }
  }

  /** The result always comes, and never before this returns. */
  <T> void send(
      Function<RedisClusterAsyncCommands<byte[], byte[]>, CompletionStage<T>> command,
      Result<T> result) {
    CompletionStage<T> reply;
    try {
      reply = ended ? CompletableFuture.completedFuture(null) : command.apply(redis.commands());
    } catch (RuntimeException e) {
      reply = CompletableFuture.failedFuture(e);
    }
    inFlight++;
    counters.add(Counter.REDIS_COMMANDS);
    reply.whenComplete((value, failure) -> loop.execute(() -> complete(value, failure, result)));
  }

  void run(Script script, byte[][] keys, Result<List<Object>> result, byte[]... arguments) {
    send(
        commands ->
            commands.<List<Object>>evalsha(
                script.digest(), ScriptOutputType.MULTI, keys, arguments),
        result);
  }

  /** Notices a shard that restarted while this node had nothing to say to it. */
  void pingShards() {
    redis.shards().forEach(shard -> send(any -> shard.ping(), pong -> {}));
  }

  void listSwarm(Id infoHash) {
    if (listedSwarms.add(infoHash)) {
      send(
          commands -> commands.sadd(Keys.swarmsOf(id), infoHash.bytes()),
          added -> {
            if (added == null) {
              listedSwarms.remove(infoHash);
            }
          });
    }
  }

  void unlistSwarm(Id infoHash) {
    if (listedSwarms.remove(infoHash)) {
      send(commands -> commands.srem(Keys.swarmsOf(id), infoHash.bytes()), removed -> {});
    }
  }

  /** The innermost cause, since Lettuce wraps each in several general ones. */
  static String describe(Throwable failure) {
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    return root.getMessage() == null ? root.toString() : root.getMessage();
  }

  private <T> void complete(@Nullable T value, @Nullable Throwable failure, Result<T> result) {
    inFlight--;
    if (failure != null && describe(failure).startsWith("OOM ")) {
      refusedWrites++;
      counters.add(Counter.REDIS_FAILURES);
    } else if (failure != null) {
      end(describe(failure));
    }
    try {
      result.accept(value);
    } catch (RuntimeException e) {
      end("its reply made no sense: " + e);
    }
  }
}
