package dev.segswarm.player.internal.seed;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.player.internal.Failures;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.Source;
import dev.segswarm.player.internal.identity.Location;
import dev.segswarm.player.internal.peertube.VideoList;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a seeder on the first videos of a list, as many as fit in the list's share of the cache.
 */
final class FollowedList {
  private static final Logger LOG = LoggerFactory.getLogger(FollowedList.class);

  /** A live that begins is then joined while most of its audience is still to come. */
  private static final long READ_EVERY = Nanos.MINUTE;

  private static final long RETRY = 10 * Nanos.SECOND;

  /** A video's size, and whether it can be seeded at all, seldom change. */
  private static final long SIZE_LIFE = 30 * Nanos.MINUTE;

  /** What a video needs of the cache; -1 if it cannot be seeded. */
  private record Need(long bytes, long askedAt) {}

  private final Seeding seeding;
  private final Source source;
  private final VideoList list;
  private final RenditionFilter filter;
  private final LongSupplier budget;
  private final Map<String, Need> needs = new HashMap<>();
  private final Set<String> seeded = new HashSet<>();
  private @Nullable Reply<Boolean> opening;
  private Cancellable timer = Cancellable.NONE;
  private boolean failing;
  private boolean closed;

  FollowedList(
      Seeding seeding, Source source, VideoList list, RenditionFilter filter, LongSupplier budget) {
    this.seeding = seeding;
    this.source = source;
    this.list = list;
    this.filter = filter;
    this.budget = budget;
  }

  /** Replies after the first reading, with false if the URL is not a list's after all. */
  void start(Reply<Boolean> reply) {
    opening = reply;
    read();
  }

  void close() {
    closed = true;
    timer.cancel();
    seeded.forEach(uuid -> seeding.remove(urlOf(uuid)));
    seeded.clear();
    Optional.ofNullable(takeOpening()).ifPresent(r -> r.failed(Failures.closed(source.url())));
  }

  private void read() {
    if (!seeding.isClosed()) {
      list.read(this::onRead, this::onUnread);
    }
  }

  private void onRead(Optional<Map<String, String>> videos) {
    Reply<Boolean> reply = takeOpening();
    if (reply != null) {
      reply.ok(videos.isPresent());
    }
    if (closed) {
      return;
    }
    if (videos.isEmpty()) {
      readIn(READ_EVERY);
      return;
    }
    failing = false;
    needs.keySet().retainAll(videos.get().keySet());
    new Choice(videos.get()).advance();
  }

  /** What is being seeded stays while its list cannot be read. */
  private void onUnread(LoadException failure) {
    Reply<Boolean> reply = failure.code() == LoadException.Code.REFUSED ? takeOpening() : null;
    if (reply != null) {
      reply.failed(failure);
    } else if (!closed) {
      if (!failing) {
        LOG.warn("Cannot read a list of videos, and will try again: {}", failure.getMessage());
      }
      failing = true;
      readIn(RETRY);
    }
  }

  private void readIn(long nanos) {
    timer = seeding.engine().loop().schedule(nanos, this::read);
  }

  private @Nullable Reply<Boolean> takeOpening() {
    Reply<Boolean> reply = opening;
    opening = null;
    return reply;
  }

  /** The fragment keeps it apart from the same video in another list, or named by itself. */
  private String urlOf(String uuid) {
    return list.pageOf(uuid) + "#" + Integer.toHexString(source.url().hashCode());
  }

  private long now() {
    return seeding.engine().loop().nanoTime();
  }

  /** One walk down the list. It pauses for each video that the site has to be asked about. */
  private final class Choice {
    private final Map<String, String> names;
    private final Queue<String> ahead;
    private final Set<String> chosen = new HashSet<>();
    private final Set<String> before = Set.copyOf(seeded);
    private @Nullable String firstTooLarge;
    private long room = budget.getAsLong();

    Choice(Map<String, String> names) {
      this.names = names;
      ahead = new ArrayDeque<>(names.keySet());
    }

    void advance() {
      while (!closed && !ahead.isEmpty()) {
        String uuid = ahead.remove();
        Need need = needs.get(uuid);
        if (need == null || now() - need.askedAt > SIZE_LIFE) {
          list.locatorOf(uuid).locate(found -> onFound(uuid, found), e -> onFailure(uuid, e));
          return;
        }
        consider(uuid);
      }
      if (!closed) {
        finish();
      }
    }

    private void onFound(String uuid, @Nullable Location found) {
      LoadException obstacle = found == null ? null : found.obstacle();
      if (obstacle != null) {
        onFailure(uuid, obstacle);
        return;
      }
      if (found != null) {
        needs.put(uuid, new Need(filter.bytesOf(found.sizes()), now()));
      }
      consider(uuid);
      advance();
    }

    /** Any failure but a refusal may pass, so the video is asked about again in the next walk. */
    private void onFailure(String uuid, LoadException failure) {
      if (failure.code() == LoadException.Code.REFUSED) {
        leaveOut(uuid, failure);
      } else if (failure.code() == LoadException.Code.UNAVAILABLE) {
        needs.remove(uuid);
      }
      consider(uuid);
      advance();
    }

    private void leaveOut(String uuid, LoadException why) {
      Need known = needs.put(uuid, new Need(-1, now()));
      if (known == null || known.bytes >= 0) {
        LOG.info("Leaving out '{}' of {}: {}", names.get(uuid), source, why.getMessage());
      }
    }

    private void consider(String uuid) {
      Need need = needs.get(uuid);
      if (closed || need == null || need.bytes < 0) {
        return;
      }
      if (need.bytes <= room) {
        room -= need.bytes;
        seed(uuid);
      } else if (firstTooLarge == null) {
        firstTooLarge = uuid;
      }
    }

    private void seed(String uuid) {
      chosen.add(uuid);
      if (seeded.add(uuid)) {
        Source video =
            new Source(
                urlOf(uuid), null, source.origin(), null, source.namedBy(), list.locatorOf(uuid));
        seeding.add(video, filter, Reply.of(top -> {}, failure -> onGivenUp(uuid, failure)));
      }
    }

    private void onGivenUp(String uuid, LoadException failure) {
      if (failure.code() != LoadException.Code.ABORTED) {
        seeded.remove(uuid);
        leaveOut(uuid, failure);
      }
    }

    private void finish() {
      if (chosen.isEmpty() && firstTooLarge != null) {
        // A stream larger than the cache is still served where its viewers are.
        seed(firstTooLarge);
      }
      for (String uuid : before) {
        if (!chosen.contains(uuid) && seeded.remove(uuid)) {
          seeding.discard(urlOf(uuid));
        }
      }
      if (!seeded.equals(before)) {
        String rest = firstTooLarge == null ? "" : "; the cache has no room for more";
        LOG.info("Following {}: {} of its videos{}", source, seeded.size(), rest);
      }
      readIn(READ_EVERY);
    }
  }
}
