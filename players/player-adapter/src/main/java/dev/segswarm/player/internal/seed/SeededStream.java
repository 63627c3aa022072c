package dev.segswarm.player.internal.seed;

import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Engine;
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
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A seeded stream while its manifests are open: keeps them current, with a holding for each
 * rendition.
 */
final class SeededStream implements SessionListener {
  /** The title whose manifests these are. */
  interface Owner extends Holding.Owner {
    /** Whether a chosen rendition's playlist should be read now. */
    boolean opens(String rendition);

    /** Why the top manifest is being read, or else a playlist. */
    ManifestReads.Reason reasonToRead(boolean top, boolean failedBefore);

    JoinedSwarm join(String rendition, boolean parts, SegmentQueue queue);

    /** The manifest now has these renditions for the seeder, and no others. */
    void onChosen(Set<String> renditions);

    void onOpened(Manifest top, String renditionNames);

    void onUnread(LoadException failure);

    /** Segments are numbered or named anew, so the swarms must be left and joined again. */
    void onOutdated();
  }

  private static final Logger LOG = LoggerFactory.getLogger(SeededStream.class);
  private static final long LONGEST_RETRY = 5 * SECOND;

  /** Even a manifest that is not live may be replaced, or go live. */
  private static final long REREAD = 5 * MINUTE;

  /** After a live stream's end, its viewers still have the last segments to play. */
  private static final long LAST_SEGMENTS = MINUTE;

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

  private final Owner owner;
  private final FetchPlanner planner;
  private final Source source;
  private final RenditionFilter filter;
  private final Session session;
  private final Map<String, Member> members = new LinkedHashMap<>();

  /** Ends the readings whose stored segments are still being compared with the origin. */
  private final Set<Runnable> checking = new HashSet<>();

  private boolean opened;
  private long readAt;
  private long pause;
  private long leaveAt = NEVER;

  SeededStream(
      Engine engine, Source source, RenditionFilter filter, FetchPlanner planner, Owner owner) {
    this.owner = owner;
    this.planner = planner;
    this.source = source;
    this.filter = filter;
    session = new Session(engine, source, TrackOptions.Role.SEEDER, this);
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

  /** Whether the top manifest has been read, and each playlist has been read or has failed. */
  boolean isSettled() {
    return opened
        && members.values().stream()
            .allMatch(member -> member.pause > 0 || !member.holdings.isEmpty())
        && holdings().allMatch(Holding::isReady);
  }

  /** Whether the last reading of the top manifest failed. */
  boolean isUnread() {
    return pause > 0;
  }

  boolean hasFaults() {
    return !state().faults().isEmpty()
        || members.values().stream().anyMatch(member -> member.pause > 0);
  }

  boolean isLive() {
    return (opened && session.top().live())
        || members.values().stream().anyMatch(member -> member.joinedLive)
        || leaveAt != NEVER;
  }

  Stream<Holding> holdings() {
    return members.values().stream().flatMap(member -> member.holdings.stream());
  }

  void tick(long now) {
    if (now >= leaveAt) {
      owner.onOutdated();
      return;
    }
    if (now >= readAt) {
      readAt = NEVER;
      planner.reads.submit(
          owner,
          owner.reasonToRead(true, opened || pause > 0),
          reply -> read(reply, () -> session.fresh(Hints.NONE, reply)),
          Reply.of(this::onRead, this::onUnread));
    }
    for (Member member : List.copyOf(members.values())) {
      tick(member, now);
    }
  }

  /** Closes the manifests, and gives the stream's state as it is without them. */
  StreamState close() {
    members.values().forEach(member -> close(member, false));
    members.clear();
    StreamState state = session.state();
    session.close();
    List.copyOf(checking).forEach(Runnable::run);
    return state;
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
    owner.onOutdated();
  }

  @Override
  public void onListed(OpenRendition rendition) {
    Member member = members.get(rendition.declared().id());
    if (member != null) {
      join(member);
      planner.wake();
    }
  }

  @Override
  public void onForgotten(OpenRendition rendition) {
    onRestart(rendition);
  }

  @Override
  public void onRestart(OpenRendition rendition) {
    Member member = members.get(rendition.declared().id());
    if (member != null) {
      member.holdings.forEach(Holding::restart);
    }
  }

  /** A reading may have waited for its turn until after the session closed. */
  private void read(Reply<?> reply, Runnable reading) {
    if (session.isClosed()) {
      reply.failed(Failures.closed(source.url()));
    } else {
      reading.run();
    }
  }

  /** A reading keeps its place in the budget until the samples that it has caused are in. */
  private Reply<Listing> onceChecked(OpenRendition rendition, Reply<Listing> reply) {
    return Reply.of(
        listing -> {
          Runnable end =
              new Runnable() {
                @Override
                public void run() {
                  if (checking.remove(this)) {
                    reply.ok(listing);
                  }
                }
              };
          checking.add(end);
          if (session.isClosed()) {
            end.run();
          } else {
            rendition.whenChecked(false, end);
          }
        },
        reply::failed);
  }

  private void onRead(Manifest top) {
    if (session.isClosed()) {
      return;
    }
    boolean first = !opened;
    opened = true;
    pause = 0;
    choose();
    List<Rendition> chosen = chosen();
    // No rendition follows a live manifest that has none yet.
    readAt = now() + (top.live() && chosen.isEmpty() ? LONGEST_RETRY : REREAD);
    if (!first) {
      return;
    }
    List<Rendition> candidates = RenditionFilter.candidates(top);
    if (!chosen.isEmpty() || (top.live() && candidates.isEmpty())) {
      owner.onOpened(top, names(chosen));
    } else {
      String message = "no rendition of " + source + " matches; it has " + names(candidates);
      owner.onUnread(new LoadException(LoadException.Code.REFUSED, source.url(), message));
    }
  }

  private void onUnread(LoadException failure) {
    if (!session.isClosed()) {
      pause = longer(pause);
      readAt = now() + pause;
      owner.onUnread(failure);
    }
  }

  /** Brings the open renditions in line with the manifest, and with what the owner opens. */
  void choose() {
    if (!opened || session.isClosed()) {
      return;
    }
    List<Rendition> chosen = chosen();
    Set<String> ids = chosen.stream().map(Rendition::id).collect(Collectors.toSet());
    for (String id : List.copyOf(members.keySet())) {
      if (!ids.contains(id)) {
        Member member = Objects.requireNonNull(members.remove(id));
        close(member, member.joinedLive);
        member.rendition.leave();
      }
    }
    owner.onChosen(ids);
    Duration begun =
        session.top().live() ? Choice.startOf(session.top(), session.now()) : Duration.ZERO;
    NavigableSet<Duration> periods =
        chosen.stream().map(SeededStream::periodOf).collect(Collectors.toCollection(TreeSet::new));
    Duration current = Objects.requireNonNullElse(periods.floor(begun), Duration.ZERO);
    for (Rendition declared : chosen) {
      if (!owner.opens(declared.id())) {
        continue;
      }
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
      planner.reads.<Listing>submit(
          owner,
          owner.reasonToRead(false, listing != null || member.pause > 0),
          reply ->
              read(
                  reply,
                  () -> {
                    if (listing == null || listing.live()) {
                      rendition.prepare(onceChecked(rendition, reply));
                    } else {
                      rendition.fresh(Hints.NONE, onceChecked(rendition, reply));
                    }
                  }),
          Reply.of(
              read -> {
                member.pause = 0;
                member.readAt = now() + REREAD;
                onListed(rendition);
              },
              failure -> {
                member.pause = longer(member.pause);
                member.readAt = now() + member.pause;
                owner.onProgress();
              }));
    }
    if (listing != null && listing.live()) {
      rendition.followUntil(now + MINUTE);
      rendition.slide();
    }
    member.holdings.forEach(Holding::tick);
  }

  private void join(Member member) {
    Listing listing = member.rendition.listing();
    if (listing == null || session.isClosed()) {
      return;
    }
    boolean live = listing.live();
    member.joinedLive = member.holdings.isEmpty() ? live : member.joinedLive;
    while (member.holdings.size() < (live && listing.partTarget() != null ? 2 : 1)) {
      boolean parts = !member.holdings.isEmpty();
      JoinedSwarm swarm =
          owner.join(member.rendition.declared().id(), parts, member.rendition.queue(parts));
      Holding holding = new Holding(owner, session, member.rendition, parts, swarm, planner.sizes);
      member.holdings.add(holding);
      planner.add(holding);
      holding.tick();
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

  private List<Rendition> chosen() {
    return filter.choose(session.top()).stream().filter(session::isShared).toList();
  }

  private void close(Member member, boolean gone) {
    member.holdings.forEach(holding -> holding.close(gone));
    member.holdings.forEach(planner::remove);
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
