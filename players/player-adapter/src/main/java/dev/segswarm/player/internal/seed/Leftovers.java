package dev.segswarm.player.internal.seed;

import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.player.internal.Listing;
import dev.segswarm.player.internal.SegmentQueue;
import dev.segswarm.player.internal.Session;
import dev.segswarm.storage.SegmentKey;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Looks after what the store has of one rendition. A seeder serves all that is stored, so segments
 * of an earlier encoding must go before any peer takes them.
 */
final class Leftovers {
  private final Session session;
  private final SegmentQueue queue;
  private final boolean parts;
  private final Consumer<Boolean> onChecked;
  private @Nullable Listing checkedBy;
  private boolean checked;
  private boolean closed;

  /** The listener hears whether everything was dropped. */
  Leftovers(Session session, SegmentQueue queue, boolean parts, Consumer<Boolean> onChecked) {
    this.session = session;
    this.queue = queue;
    this.parts = parts;
    this.onChecked = onChecked;
  }

  boolean areChecked() {
    return checked;
  }

  void tick(Listing listing) {
    if (checkedBy == null || (!listing.live() && listing != checkedBy)) {

      checkedBy = listing;
      withKeys(keys -> check(listing, keys));
    }
  }

  void close() {
    closed = true;
  }

  private void check(Listing listing, List<SegmentKey> keys) {
    SegmentList list = listing.list(parts, session.now());
    boolean sliding = listing.live() && !list.isEmpty();
    long last = list.isEmpty() ? -1 : list.get(list.size() - 1).number();
    boolean stale = false;
    for (SegmentKey key : keys) {
      MediaSegment listed = list.byNumber(key.number());
      stale |= listed != null && !queue.describe(listed, 0, null).id().equals(key.id());
      // In DASH a later number may be that of the next period.
      stale |= sliding && session.top().kind().isHls() && key.number() > last;
    }
    if (stale) {
      queue.restart();
    } else if (sliding && isFirstPeriod(listing)) {
      queue.track().forgetBefore(list.get(0).number());
    }
    checked = true;
    onChecked.accept(stale);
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
