package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.TransferMethod;
import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.core.internal.discovery.Membership;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.SegmentKey;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.SegmentNames;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One rendition on one node: its tracks, peers, downloads and stored segments, and their pass. */
final class Swarm {
  private static final long TICK = SECOND / 2;

  /** Peers are kept for this long after the last track has left, in case the player returns. */
  private static final long LINGER = 10 * SECOND;

  /** A newcomer fetches only urgent segments for this long at most, while it meets its peers. */
  private static final long SETTLE = 3 * SECOND;

  private static final double ASSUMED_STREAM_RATE = 250_000;

  final Node node;
  final EventLoop loop;
  final RenditionId rendition;
  final Shelf shelf;
  final Downloads downloads = new Downloads(this);
  final Delivery delivery = new Delivery(this);
  final Neighbours neighbours = new Neighbours(this);
  final Interest interest = new Interest(this);
  final Pulls pulls = new Pulls(this);
  final StockShare stockShare = new StockShare(this);
  final OriginFetches origin;
  final Serving serving;
  final Adverts adverts;
  final StockAnnouncements announcements;
  final Election election;
  final Checks checks;

  private final Scheduler byDeadline = new DeadlineScheduler(this);
  private final Scheduler byPriority = new PriorityScheduler(this);
  private final Scheduler inBulk = new BulkScheduler(this);
  private final @Nullable Membership membership;
  private final Runnable pass = this::pass;
  private final Alarm passAlarm;
  private final Alarm tickAlarm;
  private final long joinedAt;
  private final boolean seeder;

  /** Replaced, not changed, since a track may close while others are being told something. */
  private List<SwarmTrack> tracks = List.of();

  private TrackOptions options;
  private LoaderSettings settings;
  private double usualSize;
  private long emptySince;
  private long tickedAt;
  private boolean settled;
  private boolean passPending;
  private boolean stale;
  private boolean closed;

  Swarm(Node node, RenditionId rendition, TrackOptions options) {
    this.node = node;
    this.loop = node.loop();
    this.rendition = rendition;
    this.options = options;
    this.settings = node.settings();
    this.seeder = options.role() == TrackOptions.Role.SEEDER;
    this.joinedAt = loop.nanoTime();
    this.tickedAt = joinedAt;
    this.shelf = new Shelf(this, node.cache);
    this.origin = new OriginFetches(this);
    this.serving = new Serving(this);
    this.adverts = new Adverts(this);
    this.announcements = new StockAnnouncements(this);
    this.election = new Election(this);
    this.checks = new Checks(this);
    this.passAlarm = new Alarm(loop, pass);
    this.tickAlarm = new Alarm(loop, this::tick);
    boolean shared =
        settings.dialects().stream().anyMatch(d -> rendition.streamSwarmId(d).isPresent());
    this.membership =
        node.discovery == null || !shared
            ? null
            : new Membership(node.discovery, neighbours, seeder);
  }

  void start() {
    shelf.list();
    Membership member = membership;
    if (member != null) {
      for (Dialect dialect : settings.dialects()) {
        rendition.streamSwarmId(dialect).ifPresent(id -> member.join(dialect, id));
      }
    }
    tickAlarm.setFor(joinedAt + TICK);
  }

  List<SwarmTrack> tracks() {
    return tracks;
  }

  void add(SwarmTrack track) {
    tracks = Stream.concat(tracks.stream(), Stream.of(track)).toList();
    options = track.options;
    settings = track.settings;
    for (Peer peer : neighbours.all()) {
      track.emit(new LoaderEvent.PeerConnect(peer.id, peer.connection.address()));
    }
  }

  void remove(SwarmTrack track) {
    tracks = tracks.stream().filter(each -> each != track).toList();
    emptySince = loop.nanoTime();
    for (Peer peer : neighbours.all()) {
      track.emit(new LoaderEvent.PeerClose(peer.id));
    }
    wantsChanged();
  }

  /** The settings of the track that joined last. Those of the whole node are the node's. */
  LoaderSettings settings() {
    return settings;
  }

  String label() {
    return options.label();
  }

  SegmentNames names() {
    return options.names();
  }

  boolean isLive() {
    return options.live();
  }

  boolean isSeeder() {
    return seeder;
  }

  boolean gives() {
    return !node.settings().consumeOnly();
  }

  /** A seeder gives only what it got from the origin, and a signer signs nothing else. */
  boolean takesFromPeers() {
    LoaderSettings all = node.settings();
    return membership != null && (!seeder || all.p2pOnly()) && all.signingKey().isEmpty();
  }

  boolean followsPriorities() {
    return scheduler() == byPriority;
  }

  long segmentNanos() {
    return Math.max(50 * MILLI, options.segmentDuration().toNanos());
  }

  /** The stream's bytes per second, as measured, or else as declared. */
  double streamRate() {
    if (usualSize > 0) {
      return usualSize * SECOND / segmentNanos();
    }
    return options.bitsPerSecond() > 0 ? options.bitsPerSecond() / 8.0 : ASSUMED_STREAM_RATE;
  }

  double expectedSize(Download download) {
    long length = download.segment.range().map(ByteRange::length).orElse(-1L);
    long known = download.bytes.size() >= 0 ? download.bytes.size() : length;
    return known >= 0 ? known : streamRate() * segmentNanos() / SECOND;
  }

  /** The trackers' count of the swarm, with us; 0 if there is none. */
  int size() {
    return membership == null ? 0 : membership.size();
  }

  boolean isSearching(long now) {
    return membership != null && (membership.isSearching() || neighbours.awaitsIntroductions(now));
  }

  /** When the peers that were here before us will have had their say. */
  long settledAt(long now) {
    settled = settled || now >= joinedAt + SETTLE || !isSearching(now);
    return settled ? now : joinedAt + SETTLE;
  }

  void hurrySearch() {
    if (membership != null) {
      membership.hurry();
    }
  }

  void wantsChanged() {
    stale = true;
    wake();
  }

  /** Asks for a pass once the loop has done what is waiting. */
  void wake() {
    if (!passPending && !closed) {
      passPending = true;
      loop.execute(pass);
    }
  }

  void wakeAt(long time) {
    passAlarm.setFor(time);
  }

  void emit(LoaderEvent event) {
    tracks.forEach(track -> track.emit(event));
  }

  void countDownloaded(@Nullable Download download, @Nullable Peer peer, int bytes) {
    if (peer == null) {
      node.tally.httpBytes += bytes;
    } else {
      node.tally.p2pBytes += bytes;
      peer.downloaded += bytes;
      peer.worth += bytes;
      peer.usefulAt = loop.nanoTime();
    }
    TransferMethod method = peer == null ? TransferMethod.HTTP : TransferMethod.P2P;
    LoaderEvent event = new LoaderEvent.PieceBytesDownloaded(method, bytes, Peer.nameOf(peer));
    if (download != null) {
      download.track.emit(event);
    } else if (!tracks.isEmpty()) {
      tracks.get(0).emit(event);
    }
  }

  void countUploaded(Peer peer, int bytes) {
    node.tally.uploadedBytes += bytes;
    peer.uploaded += bytes;
    peer.worth += bytes / 2.0;
    peer.usefulAt = loop.nanoTime();
    if (!tracks.isEmpty()) {
      tracks.get(0).emit(new LoaderEvent.PieceBytesUploaded(TransferMethod.P2P, bytes, peer.id));
    }
  }

  void onListed() {
    wantsChanged();
    adverts.reintroduce();
  }

  void onFinished(Download download, SegmentBytes data) {
    usualSize += (data.size() - usualSize) * (usualSize == 0 ? 1 : 0.25);
    election.onFinished(download);
    checks.onFinished(download, data);
    adverts.onHeld(download.number);
    // A read that began after the last pass is not among the download's readers.
    wantsChanged();
  }

  void onLost(long number) {
    adverts.withdraw(number);
    checks.signatures.onLost(number);
  }

  void onSettingsChanged(boolean gaveBefore) {
    if (gives() != gaveBefore) {
      neighbours.declare(loop.nanoTime());
      neighbours.all().forEach(peer -> node.uplink.cancel(peer, upload -> !upload.hasBegun()));
      adverts.reintroduce();
    }
    if (node.settings().p2pOnly()) {
      downloads.all().forEach(origin::cancel);
    }
    downloads.all().forEach(delivery::onProgress);
    wake();
  }

  void lockQueued(Set<SegmentKey> locked) {
    for (SwarmTrack track : tracks) {
      for (Want want : track.wants()) {
        Shelf.Held held = shelf.get(want.number);
        if (held != null) {
          locked.add(held.key);
        }
      }
    }
  }

  void restart() {
    tracks.forEach(track -> track.abortAll("the stream restarted"));
    downloads.abortAll();
    for (Peer peer : neighbours.all()) {
      peer.forget();
      peer.distrust();
      peer.contributions.clear();
    }
    shelf.forgetAll();
    interest.restart();
    checks.restart();
    for (ExtendedPeer peer : neighbours.extended()) {
      peer.say(new Frame.Reset());
      interest.introduce(peer);
    }
    wantsChanged();
  }

  void close() {
    tracks.forEach(SwarmTrack::close);
    closed = true;
    downloads.abortAll();
    if (membership != null) {
      membership.leave();
    }
    passAlarm.stop();
    tickAlarm.stop();
    adverts.close();
    announcements.close();
    checks.spots.close();
    node.onClosed(this);
  }

  private Scheduler scheduler() {
    if (options.role() != TrackOptions.Role.VIEWER) {
      return inBulk;
    }
    return downloads.haveDeadlines() ? byDeadline : byPriority;
  }

  private void pass() {
    passPending = false;
    if (closed || !shelf.isListed()) {
      return;
    }
    long now = loop.nanoTime();
    if (stale) {
      stale = false;
      downloads.reconcile(now);
      interest.update(now);
    }
    passAlarm.setFor(scheduler().plan(now));
    pulls.pullAll(now);
  }

  private void tick() {
    long now = loop.nanoTime();
    if (tracks.isEmpty() && now - emptySince >= LINGER) {
      close();
      return;
    }
    tickAlarm.setFor(now + TICK);
    // After this process was held up, peers' messages are still waiting to be read.
    boolean heldUp = now - tickedAt > 3 * TICK;
    tickedAt = now;
    if (heldUp) {
      return;
    }
    neighbours.tick(now);
    pulls.tick(now);
    checks.spots.tick(now);
    interest.update(now);
    if (membership != null) {
      membership.tick(now);
    }
    if (!downloads.all().isEmpty()) {
      wake();
    }
  }
}
