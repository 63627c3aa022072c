package dev.segswarm.player.internal;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.Track;
import dev.segswarm.core.internal.TrackListener;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.player.internal.OriginFault.Subject;
import dev.segswarm.player.internal.history.SegmentHistory;
import dev.segswarm.player.internal.identity.ContentTag;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** A rendition's segments, or its parts, in the loader: one track, and one queue for all users. */
public final class SegmentQueue implements TrackListener {
  /** Above any discontinuity sequence, and any period's start in milliseconds. */
  private static final int REVISION_SHIFT = 54;

  private final Session session;
  private final OpenRendition rendition;
  private final boolean parts;
  private final boolean live;
  private final SegmentHistory history;
  private final RenditionId id;
  private final TrackOptions options;
  private final Track track;
  private final ContentTag tags;
  private final Map<Object, List<Segment>> wishes = new LinkedHashMap<>(2);
  private List<Consumer<LoaderEvent>> watchers = List.of();
  private boolean paused;
  private boolean closed;

  SegmentQueue(
      Session session, OpenRendition rendition, boolean parts, RenditionId id, TrackOptions as) {
    this.session = session;
    this.rendition = rendition;
    this.parts = parts;
    this.id = id;
    options = as;
    live = as.live();
    history = rendition.history(parts);
    tags = new ContentTag(Objects.requireNonNull(rendition.listing()).manifest(), parts);
    track = session.engine().open(id, as, this);
  }

  /** The rendition's name in the store. */
  public String key() {
    return id.key();
  }

  public RenditionId id() {
    return id;
  }

  public TrackOptions options() {
    return options;
  }

  public Track track() {
    return track;
  }

  /** In DASH, other media is spliced in as periods, so a period's start serves as the number. */
  public static long discontinuityOf(Rendition rendition, MediaSegment segment) {
    return rendition.placement() instanceof Placement.InPeriod in
        ? Math.max(0, in.periodStart().toMillis())
        : segment.discontinuity();
  }

  /** The segment as the loader knows it. */
  public Segment describe(MediaSegment segment, int priority, @Nullable Instant neededBy) {
    Source.StoredNames stored = session.source().storedNames();
    String name =
        stored != null ? stored.segments().apply(segment.number()) : history.idOf(segment);
    return Segment.builder(name, rendition.failover().urlOf(segment))
        .range(Fetcher.toRange(segment.range()))
        .sequence(segment.number())
        .discontinuity(
            discontinuityOf(rendition.declared(), segment)
                + ((long) (history.revision() & 0xff) << REVISION_SHIFT))
        .contentTag(stored != null ? tags.of(segment) : history.tagOf(segment, tags))
        .priority(priority)
        .neededBy(neededBy)
        .masterSwarmId(session.swarmId())
        .masterManifestUri(session.source().namedBy())
        .streamId(id.key())
        .build();
  }

  /** Replaces one user's part of the queue. */
  public void want(Object user, List<Segment> queue) {
    List<Segment> before = queue.isEmpty() ? wishes.remove(user) : wishes.put(user, queue);
    if (closed || paused || queue.equals(before == null ? List.of() : before)) {
      return;
    }
    track.load(wishes.size() == 1 ? wishes.values().iterator().next() : merged());
  }

  /** Reports the segments that load or fail, until {@link #unwatch}. */
  public void watch(Consumer<LoaderEvent> watcher) {
    List<Consumer<LoaderEvent>> more = new ArrayList<>(watchers);
    more.add(watcher);
    watchers = more;
  }

  public void unwatch(Consumer<LoaderEvent> watcher) {
    List<Consumer<LoaderEvent>> fewer = new ArrayList<>(watchers);
    fewer.remove(watcher);
    watchers = fewer;
  }

  boolean carriesParts() {
    return parts;
  }

  OpenRendition rendition() {
    return rendition;
  }

  /** Whether anything is queued, or anyone waits for it. */
  boolean inUse() {
    return !wishes.isEmpty() || !watchers.isEmpty();
  }

  /** Loads nothing until {@link #resume}. */
  void pause() {
    paused = true;
  }

  /** Users must then give their queues again, as the ids may have changed. */
  void resume() {
    paused = false;
    wishes.clear();
  }

  /** Drops what is queued or held under some numbers. */
  void forget(LongPredicate numbers) {
    wishes.replaceAll(
        (user, queue) ->
            queue.stream().filter(each -> !numbers.test(each.sequence().orElse(-1))).toList());
    wishes.values().removeIf(List::isEmpty);
    track.forget(numbers);
  }

  /** Drops all that is queued or held. */
  public void restart() {
    wishes.clear();
    track.load(List.of());
    track.restart();
  }

  void close() {
    closed = true;
    track.close();
    session.faults().clear(this);
  }

  @Override
  public void onEvent(LoaderEvent event) {
    if (event instanceof LoaderEvent.SegmentError error && error.peerId().isEmpty()) {
      noteFault(error.segment().sequence().orElse(-1), error.error());
      MediaSegment listed = rendition.find(error.segment().sequence().orElse(-1), parts);
      rendition.failover().onOriginError(error.segment(), listed, error.error());
    }
    if (event instanceof LoaderEvent.SegmentLoaded done && done.loaded().requestUrl().isPresent()) {
      session.faults().onSegment(this, done.segment().sequence().orElse(-1), live);
    }
    if (event instanceof LoaderEvent.SegmentLoaded done && done.loaded().downloadSpeed() > 0) {
      history.onLoaded(done.segment().sequence().orElse(-1), track::has);
    }
    if (event instanceof LoaderEvent.SegmentError || event instanceof LoaderEvent.SegmentLoaded) {
      watchers.forEach(watcher -> watcher.accept(event));
    }
    session.listener().onLoaderEvent(event);
  }

  @Override
  public void onNewerSegment(long sequence) {
    if (rendition.find(sequence, parts) == null) {
      rendition.feed().nudge();
    }
  }

  private void noteFault(long number, LoadException failure) {
    OriginFaults faults = session.faults();
    switch (failure.code()) {
      case HTTP_STATUS, NETWORK, TIMEOUT, REFUSED ->
          faults.add(this, Subject.SEGMENT, number, failure, done -> probe(number, done));
      case LIMIT, VALIDATION, MANIFEST -> faults.add(this, Subject.SEGMENT, number, failure, null);
      default -> {}
    }
  }

  /**
   * Asks for the start of a segment that failed. A live stream has moved on, so one from the middle
   * of its window stands in.
   */
  private void probe(long number, Runnable done) {
    if (live) {
      rendition.fresh(
          Hints.NONE,
          Reply.of(
              listing -> {
                SegmentList list = listing.list(parts, session.now());
                int available = listing.available(list, parts, session.now());
                probe(available == 0 ? null : list.get(available / 2), done);
              },
              failure -> done.run()));
    } else {
      probe(rendition.find(number, parts), done);
    }
  }

  private void probe(@Nullable MediaSegment segment, Runnable done) {
    Runnable mended =
        () -> {
          session.faults().clear(this);
          done.run();
        };
    if (segment == null || closed) {
      mended.run();
      return;
    }
    Consumer<LoadException> failed =
        failure -> {
          if (!closed) {
            noteFault(segment.number(), failure);
          }
          done.run();
        };
    session.fetcher().sample(segment.resource(), Reply.of(bytes -> mended.run(), failed));
  }

  private List<Segment> merged() {
    List<Segment> all = new ArrayList<>();
    wishes.values().forEach(all::addAll);
    all.sort(Comparator.comparing(segment -> segment.neededBy().orElse(Instant.MAX)));
    Map<String, Segment> soonest = new LinkedHashMap<>();
    for (Segment segment : all) {
      soonest.putIfAbsent(segment.id(), segment.toBuilder().priority(soonest.size()).build());
    }
    return List.copyOf(soonest.values());
  }
}
