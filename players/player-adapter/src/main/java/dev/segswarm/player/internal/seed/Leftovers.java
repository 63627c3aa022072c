package dev.segswarm.player.internal.seed;

import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.player.internal.Listing;
import dev.segswarm.player.internal.SegmentQueue;
import dev.segswarm.player.internal.Session;
import dev.segswarm.storage.SegmentKey;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Looks after what the store has of one rendition. A seeder serves all that is stored, so segments
 * of an earlier encoding must go before any peer takes them, and the others must not expire.
 */
final class Leftovers {
  private final Session session;
  private final SegmentQueue queue;
  private final boolean parts;
  private final Consumer<Boolean> onChecked;
  private @Nullable Listing checkedBy;
  private boolean checked;
  private boolean closed;
  private long touchAt = NEVER;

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

  void tick(Listing listing, long now) {
    if (checkedBy == null || (!listing.live() && listing != checkedBy)) {
      touchAt = checkedBy == null ? nextTouch(now) : touchAt;
      checkedBy = listing;
      withKeys(keys -> check(listing, keys));
    }
    if (now >= touchAt) {
      touchAt = nextTouch(now);
      withKeys(keys -> keys.forEach(session.engine().storage()::get));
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

  /** Only the node's own memory cache is known to go by the setting, and to be cheap to read. */
  private long nextTouch(long now) {
    LoaderSettings settings = session.engine().settings();
    Duration life = settings.cachedSegmentExpiration();
    boolean expires = settings.segmentsStorage().isEmpty() && life.toDays() < 10_000;
    return expires ? now + life.toNanos() / 2 : NEVER;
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
