package dev.segswarm.player;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.player.internal.Failures;
import dev.segswarm.player.internal.JvmSources;
import dev.segswarm.player.internal.Source;
import dev.segswarm.player.internal.seed.FollowedLists;
import dev.segswarm.player.internal.seed.Seeding;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * A peer with no player, which fetches streams from their origins and serves them. It holds as much
 * as the node's cache allows, and first of all what its viewers are about to need.
 *
 * <pre>{@code
 * try (var node = SwarmNode.builder()
 *     .dialects(EnumSet.allOf(Dialect.class))
 *     .cachedSegmentsBytes(256_000_000)
 *     .build()) {
 *   Seeder.start(node, List.of(url));
 *   stopped.await();
 * }
 * }</pre>
 *
 * <p>Dialects, the signing key and the limits on upload are the node's. No method waits for the
 * network, and any thread may call them.
 */
public final class Seeder implements AutoCloseable {
  private final Engine engine;
  private final Seeding seeding;
  private final FollowedLists lists;
  private final LoopCalls calls;

  private Seeder(Engine engine) {
    this.engine = engine;
    calls = new LoopCalls(engine);
    seeding = new Seeding(engine, () -> calls.close(Failures.closed("")));
    lists = new FollowedLists(seeding);
  }

  /**
   * Starts to seed every rendition of some streams. More can be added later. Closing the node
   * closes the seeder.
   *
   * @throws IllegalArgumentException if a URL is malformed, or names no stored title
   */
  public static Seeder start(SwarmNode node, List<String> urls) {
    Engine engine = node.unwrap(Engine.class);
    SeedOptions all = SeedOptions.builder().build();
    List<Source> sources = urls.stream().map(url -> source(engine, url, all)).toList();
    Seeder seeder = new Seeder(engine);
    sources.forEach(source -> seeder.add(source, all));
    return seeder;
  }

  /**
   * Seeds one more stream, or one that is being seeded with other options. The page of a PeerTube
   * channel, account, playlist or instance stands for its videos, which are followed as they
   * change.
   *
   * @return completes once the manifest has been read and renditions are chosen, which is tried for
   *     as long as it takes. It fails with a {@link LoadException} if trying again is of no use, as
   *     when the options match no rendition.
   * @throws IllegalArgumentException if the URL is malformed, or names no stored title
   */
  public CompletableFuture<Void> add(String url, SeedOptions options) {
    return add(source(engine, url, options), options);
  }

  /** Leaves a stream's swarms, if it is being seeded. */
  public void remove(String url) {
    String given = url.strip();
    engine.loop().execute(() -> lists.remove(given));
  }

  /**
   * For segswarm's own modules: the part of this seeder that has the given type. Those types are
   * internal, and may change in any release.
   *
   * @throws IllegalArgumentException if the seeder has no such part
   */
  public <T> T unwrap(Class<T> type) {
    if (!type.isInstance(seeding)) {
      throw new IllegalArgumentException("a seeder has no " + type.getName());
    }
    return type.cast(seeding);
  }

  /** Leaves all swarms. The node goes on. */
  @Override
  public void close() {
    calls.close(Failures.closed(""));
    engine.loop().execute(seeding::close);
  }

  private CompletableFuture<Void> add(Source source, SeedOptions options) {
    return calls
        .<Boolean>call(
            reply -> {
              lists.add(source, options.filter, options.extent, reply);
              return Cancellable.NONE;
            })
        .thenAccept(done -> {});
  }

  private static Source source(Engine engine, String url, SeedOptions options) {
    try {
      return JvmSources.of(engine, url, options.swarmId);
    } catch (LoadException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }
}
