package dev.segswarm.player.internal.seed;

import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.player.internal.Choice;
import dev.segswarm.player.internal.Failures;
import dev.segswarm.player.internal.Hints;
import dev.segswarm.player.internal.Labels;
import dev.segswarm.player.internal.Listing;
import dev.segswarm.player.internal.OpenRendition;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.SegmentQueue;
import dev.segswarm.player.internal.Session;
import dev.segswarm.player.internal.SessionListener;
import dev.segswarm.player.internal.Source;
import dev.segswarm.player.internal.StreamState;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One stream of a seeder: keeps its manifests current, and its chosen renditions in their swarms.
 */
final class SeededStream implements SessionListener {
  private static final Logger LOG = LoggerFactory.getLogger(SeededStream.class);
  private static final long LONGEST_RETRY = 5 * SECOND;

  /** Even a manifest that is not live may be replaced, or go live. */
  private static final long REREAD = 5 * MINUTE;

  /** After a live stream's end, its viewers still have the last segments to play. */
  private static final long LAST_SEGMENTS = MINUTE;

  /** Longer than the loader keeps a swarm that has no track, and with it the old numbers. */
  private static final long ABSENCE = 12 * SECOND;

  private static final class Member {
    final OpenRendition rendition;
    final List<Holding> holdings = new ArrayList<>(2);
    boolean joinedLive;
    boolean first;
    boolean last;
    long readAt;
    long pause;

    Member(OpenRendition rendition) {
      this.rendition = rendition;
    }
  }

  private final Seeding seeding;
  private final Source source;
  private final RenditionFilter filter;
  private final Map<String, Member> members = new LinkedHashMap<>();
  private @Nullable Reply<Manifest> opening;
  private Session session;
  private boolean opened;
  private long readAt;
  private long pause;
  private long leaveAt = NEVER;

  SeededStream(Seeding seeding, Source source, RenditionFilter filter, Reply<Manifest> opening) {
    this.seeding = seeding;
    this.source = source;
    this.filter = filter;
    this.opening = opening;
    session = new Session(seeding.engine(), source, TrackOptions.Role.SEEDER, this);
  }

  /** When a rendition's period starts; zero in a format without periods. */
  static Duration periodOf(Rendition rendition) {
    return rendition.placement() instanceof Placement.InPeriod in
        ? in.periodStart()
        : Duration.ZERO;
  }

  StreamState state() {
    return session.state();
  }

  int recheck(Runnable afterEach) {
    return session.recheck(afterEach);
  }

  void addHoldingsTo(List<Holding> all) {
    for (Member member : members.values()) {
      member.holdings.stream().filter(Holding::isReady).forEach(all::add);
    }
  }

  void tick(long now) {
    if (now >= leaveAt) {
      reopen(now);
    }
    if (now >= readAt) {
      readAt = NEVER;
      session.fresh(Hints.NONE, Reply.of(this::onRead, this::onUnread));
    }
    for (Member member : List.copyOf(members.values())) {
      tick(member, now);
    }
  }

  void dropSegments() {
    for (Member member : members.values()) {
      Optional.ofNullable(member.rendition.openQueue(false)).ifPresent(SegmentQueue::restart);
    }
  }

  void close() {
    leave();
    answer(reply -> reply.failed(Failures.closed(source.url())));
  }

  @Override
  public void onTop() {
    if (opened) {
      // The session is still telling its renditions of the new manifest.
      session.loop().execute(this::choose);
    }
  }

  @Override
  public void onMoved() {
    reopen(now());
  }

  @Override
  public void onListed(OpenRendition rendition) {
    Member member = members.get(rendition.declared().id());
    if (member != null) {
      join(member);
      seeding.wake();
    }
  }

  @Override
  public void onRestart(OpenRendition rendition) {
    Member member = members.get(rendition.declared().id());
    if (member != null) {
      member.holdings.forEach(Holding::restart);
    }
  }

  private void onRead(Manifest top) {
    boolean first = !opened;
    opened = true;
    pause = 0;
    choose();
    // No rendition follows a live manifest that has none yet.
    readAt = now() + (top.live() && members.isEmpty() ? LONGEST_RETRY : REREAD);
    if (!first) {
      return;
    }
    List<Rendition> candidates = RenditionFilter.candidates(top);
    if (!members.isEmpty() || (top.live() && candidates.isEmpty())) {
      LOG.info("Seeding {}: {}", source, names(chosen()));
      answer(reply -> reply.ok(top));
    } else {
      String message = "no rendition of " + source + " matches; it has " + names(candidates);
      giveUp(new LoadException(LoadException.Code.REFUSED, source.url(), message));
    }
  }

  private void onUnread(LoadException failure) {
    if (failure.code() == LoadException.Code.REFUSED
        || failure.code() == LoadException.Code.STORAGE) {
      giveUp(failure);
    }
    if (failure.code() != LoadException.Code.ABORTED) {
      pause = longer(pause);
      readAt = now() + pause;
    }
  }

  /** A stream that was seeded once is never given up. */
  private void giveUp(LoadException failure) {
    if (opening != null) {
      LOG.warn("Giving up {}: {}", source, failure.getMessage());
      answer(reply -> reply.failed(failure));
      seeding.remove(source.url());
    }
  }

  private void choose() {
    if (!opened || session.isClosed()) {
      return;
    }
    List<Rendition> chosen = chosen();
    Set<String> ids = chosen.stream().map(Rendition::id).collect(Collectors.toSet());
    for (String id : List.copyOf(members.keySet())) {
      if (!ids.contains(id)) {
        Member member = Objects.requireNonNull(members.remove(id));
        member.holdings.forEach(holding -> holding.close(member.joinedLive));
        member.rendition.leave();
      }
    }
    Duration begun =
        session.top().live() ? Choice.startOf(session.top(), session.now()) : Duration.ZERO;
    NavigableSet<Duration> periods =
        chosen.stream().map(SeededStream::periodOf).collect(Collectors.toCollection(TreeSet::new));
    Duration current = Objects.requireNonNullElse(periods.floor(begun), Duration.ZERO);
    for (Rendition declared : chosen) {
      Member member =
          members.computeIfAbsent(declared.id(), id -> new Member(session.rendition(declared)));
      member.first = periodOf(declared).equals(periods.first());
      member.last = periodOf(declared).compareTo(current) >= 0;
      tick(member, now());
    }
  }

  private void tick(Member member, long now) {
    OpenRendition rendition = member.rendition;
    Listing listing = rendition.listing();
    if (now >= member.readAt) {
      member.readAt = NEVER;
      Reply<Listing> reply =
          Reply.of(
              read -> {
                member.pause = 0;
                member.readAt = now() + REREAD;
                onListed(rendition);
              },
              failure -> {
                member.pause = longer(member.pause);
                member.readAt = now() + member.pause;
              });
      if (listing == null || listing.live()) {
        rendition.prepare(reply);
      } else {
        rendition.fresh(Hints.NONE, reply);
      }
    }
    if (listing != null && listing.live()) {
      rendition.followUntil(now + MINUTE);
      rendition.slide();
    }
    member.holdings.forEach(holding -> holding.tick(now));
  }

  private void join(Member member) {
    Listing listing = member.rendition.listing();
    if (listing == null || session.isClosed()) {
      return;
    }
    boolean live = listing.live();
    member.joinedLive = member.holdings.isEmpty() ? live : member.joinedLive;
    while (member.holdings.size() < (live && listing.partTarget() != null ? 2 : 1)) {
      Holding holding = new Holding(seeding, session, member.rendition, !member.holdings.isEmpty());
      member.holdings.add(holding);
      holding.tick(now());
    }
    Demand.Entrance entrance = member.first ? Demand.Entrance.START : Demand.Entrance.NONE;
    if (member.joinedLive) {
      entrance = member.last ? Demand.Entrance.LIVE_EDGE : Demand.Entrance.NONE;
    }
    for (Holding holding : member.holdings) {
      holding.enterAt(entrance);
    }
    if (live != member.joinedLive && leaveAt == NEVER) {
      // Players number the segments of a live playlist and of a finished one differently.
      LOG.info("{} has {}", source, live ? "gone live" : "ended");
      leaveAt = now() + (live ? 0 : LAST_SEGMENTS);
    }
  }

  private void reopen(long now) {
    leave();
    session = new Session(seeding.engine(), source, TrackOptions.Role.SEEDER, this);
    opened = false;
    leaveAt = NEVER;
    readAt = now + ABSENCE;
  }

  private List<Rendition> chosen() {
    return filter.choose(session.top()).stream().filter(session::isShared).toList();
  }

  private void leave() {
    members.values().forEach(member -> member.holdings.forEach(holding -> holding.close(false)));
    members.clear();
    session.close();
  }

  private void answer(Consumer<Reply<Manifest>> outcome) {
    Reply<Manifest> reply = opening;
    opening = null;
    if (reply != null) {
      outcome.accept(reply);
    }
  }

  private long now() {
    return session.loop().nanoTime();
  }

  private static long longer(long pause) {
    return Math.min(LONGEST_RETRY, pause + SECOND / 2);
  }

  private static String names(List<Rendition> renditions) {
    return renditions.isEmpty()
        ? "no video, audio or subtitles"
        : renditions.stream().map(Labels::of).distinct().collect(Collectors.joining(", "));
  }
}
