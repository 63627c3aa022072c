package dev.segswarm.player.internal.seed;

import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.player.internal.Listing;
import dev.segswarm.player.internal.OpenRendition;
import dev.segswarm.player.internal.SegmentQueue;
import dev.segswarm.player.internal.Session;
import dev.segswarm.storage.SegmentKey;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Looks after what the store has of one rendition. A seeder serves all that is stored, so segments
 * of an earlier encoding must go before any peer takes them.
 */
final class Leftovers {
  private final Session session;
  private final SegmentQueue queue;
  private final boolean parts;
  private final OpenRendition rendition;
  private final Runnable onChecked;
  private boolean asked;
  private boolean checked;
  private boolean closed;

  Leftovers(Session session, OpenRendition rendition, boolean parts, Runnable onChecked) {
    this.session = session;
    this.rendition = rendition;
    queue = rendition.queue(parts);
    this.parts = parts;
    this.onChecked = onChecked;
  }

  boolean areChecked() {
    return checked;
  }

  void tick(Listing listing) {
    if (!asked) {
      asked = true;
      // The loader has listed the store by the time that a later listing arrives.
      rendition.whenChecked(parts, () -> withKeys(keys -> check(listing)));
    }
  }

  void close() {
    closed = true;
  }

  private void check(Listing listing) {
    SegmentList list = listing.list(parts, session.now());
    if (listing.live() && !list.isEmpty() && isFirstPeriod(listing)) {
      queue.track().forgetBefore(list.get(0).number());
    }
    checked = true;
    onChecked.run();
  }

  private boolean isFirstPeriod(Listing listing) {
    return SeededStream.periodOf(listing.media())
        .equals(SeededStream.periodOf(listing.manifest().renditions().get(0)));
  }

  /** A store that cannot be listed counts as empty, as it does for the loader. */
  private void withKeys(Consumer<List<SegmentKey>> action) {
    CompletableFuture.completedFuture(queue.key())
        .thenCompose(session.engine().storage()::list)
        .exceptionally(failure -> List.of())
        .thenAcceptAsync(
            keys -> {
              if (!closed) {
                action.accept(keys);
              }
            },
            session.loop());
  }
}
