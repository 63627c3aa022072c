package dev.segswarm.player.internal;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Resource;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Which server and which tokens a rendition uses, and the turn to others when they fail. */
final class Failover {
  /** So that an origin which refuses everything is not asked for its manifests without pause. */
  private static final long REROUTE_PAUSE = 2 * SECOND;

  private final EventLoop loop;
  private final ManifestFeed feed;
  private final Supplier<@Nullable Resource> playlists;
  private final Consumer<Runnable> renewTop;
  private final Runnable onRerouted;
  private int server;
  private long reroutedAt = LONG_AGO;
  private boolean rerouting;

  /**
   * Starts with the first server.
   *
   * @param playlists the rendition's media playlist and its copies, as the master now names them
   * @param renewTop reads the top manifest again, and then runs a task
   */
  Failover(
      EventLoop loop,
      ManifestFeed feed,
      Supplier<@Nullable Resource> playlists,
      Consumer<Runnable> renewTop,
      Runnable onRerouted) {
    this.loop = loop;
    this.feed = feed;
    this.playlists = playlists;
    this.renewTop = renewTop;
    this.onRerouted = onRerouted;
  }

  /** Steering has put the servers in a new order. */
  void preferFirstServer() {
    server = 0;
  }

  String urlOf(MediaSegment segment) {
    List<String> urls = segment.resource().urls();
    return urls.get(server % urls.size());
  }

  /** Whether a manifest is being read in the hope of better URLs. */
  boolean isRerouting() {
    return rerouting;
  }

  /** Turns to another server, or to newer tokens, after the origin has failed a segment. */
  void onOriginError(Segment failed, @Nullable MediaSegment segment, LoadException failure) {
    boolean ourFault =
        switch (failure.code()) {
          case HTTP_STATUS, NETWORK, TIMEOUT -> false;
          default -> true;
        };
    if (ourFault || segment == null || !failed.url().startsWith(urlOf(segment))) {
      return;
    }
    // A request that was under way at the last turn must not turn us back to its own server.
    if (!failure.url().startsWith(urlOf(segment))
        && segment.resource().urls().stream().anyMatch(failure.url()::startsWith)) {
      return;
    }
    long now = loop.nanoTime();
    Resource playlist = playlists.get();
    boolean hasCopies = playlist != null && playlist.urls().size() > 1;
    if (segment.resource().urls().size() > 1 && !Failures.isDenial(failure)) {
      server++;
      loop.execute(onRerouted);
    } else if (!rerouting && now - reroutedAt >= REROUTE_PAUSE) {
      Reply<Manifest> done = Reply.of(manifest -> rerouted(), again -> rerouted());
      if (Failures.isDenial(failure)) {
        rerouting = true;
        server++;
        feed.reload(Hints.NONE, Reply.of(done::ok, f -> renewAndRetry(f, Hints.NONE, done)));
      } else if (hasCopies) {
        rerouting = true;
        feed.failOver(done);
      }
    }
  }

  private void rerouted() {
    rerouting = false;
    reroutedAt = loop.nanoTime();
    onRerouted.run();
  }

  /** A playlist's own URL may carry a token that only a new master playlist replaces. */
  void renewAndRetry(LoadException failure, Hints hints, Reply<Manifest> reply) {
    Resource before = playlists.get();
    if (before == null || !Failures.isDenial(failure)) {
      reply.failed(failure);
      return;
    }
    renewTop.accept(
        () -> {
          if (before.equals(playlists.get())) {
            reply.failed(failure);
          } else {
            feed.reload(hints, reply);
          }
        });
  }
}
