package dev.segswarm.player.internal;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Resource;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Fetches the index of a single-file rendition, box by box, and keeps it for later manifests. */
public final class IndexLoad {
  private static final int RANGE_NOT_SATISFIABLE = 416;

  /** An index of one level takes three fetches at most, so one that takes more has many boxes. */
  private static final int QUICK_FETCHES = 4;

  private final Session session;
  private final List<byte[]> pieces = new ArrayList<>(0);
  private final List<Runnable> impatient = new ArrayList<>(0);
  private Cancellable fetch = Cancellable.NONE;

  IndexLoad(Session session) {
    this.session = session;
  }

  /** Whether a failure to fetch a rendition's pending index only shows that there is no more. */
  public static boolean endsIndex(Rendition rendition, LoadException failure) {
    return rendition.pendingIndexIsGuess() && failure.status().orElse(0) == RANGE_NOT_SATISFIABLE;
  }

  /** Gives the rendition with its segments known. Ends the load before it. */
  void complete(Rendition declared, Reply<Rendition> reply) {
    fetch.cancel();
    step(declared, 0, reply);
  }

  /** Runs a task once the index turns out to be too long for a player to wait for. */
  void ifSlow(Runnable task) {
    impatient.add(task);
    releaseIfSlow();
  }

  /** After a restart, the same URL may give another file. */
  void forget() {
    pieces.clear();
  }

  private void step(Rendition from, int used, Reply<Rendition> reply) {
    Source.StoredNames stored = session.source().storedNames();
    Rendition media = from;
    try {
      for (int i = used; i < pieces.size() && media.pendingIndex() != null; i++) {
        media = media.withIndex(pieces.get(i));
      }
      while (media.pendingIndexIsGuess() && stored != null && !stored.indexGoesOn()) {
        media = media.withIndex(new byte[0]);
      }
    } catch (ManifestException e) {
      fail(Failures.unreadable(session.source().url(), e), reply);
      return;
    }
    Resource pending = media.pendingIndex();
    if (pending == null) {
      impatient.clear();
      reply.ok(media);
      return;
    }
    releaseIfSlow();
    Rendition waiting = media;
    Consumer<byte[]> goOn =
        bytes -> {
          pieces.add(bytes);
          step(waiting, pieces.size() - 1, reply);
        };
    Reply<Fetched> next =
        Reply.of(
            fetched -> goOn.accept(fetched.body().toArray()),
            failure -> {
              if (endsIndex(waiting, failure)) {
                goOn.accept(new byte[0]);
              } else {
                fail(failure, reply);
              }
            });
    // The player asks for the first box too. The others would only crowd it out of the cache.
    int asked = pieces.size();
    Cancellable started =
        asked == 0
            ? session.fetcher().header(pending, Hints.NONE, next)
            : session.fetcher().fetch(RequestKind.SEGMENT, pending, Hints.NONE, next);
    // An answer from the cache has started the next fetch by now.
    fetch = pieces.size() == asked ? started : fetch;
  }

  private void fail(LoadException failure, Reply<Rendition> reply) {
    pieces.clear();
    impatient.clear();
    reply.failed(failure);
  }

  /** A stored title has its media only as segments, and its index is on the disk. */
  private void releaseIfSlow() {
    if (pieces.size() >= QUICK_FETCHES && !session.source().isStored()) {
      List<Runnable> tasks = List.copyOf(impatient);
      impatient.clear();
      tasks.forEach(Runnable::run);
    }
  }
}
