package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.Track;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.core.internal.context.StreamTerms;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.TrackQueue;
import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.core.internal.store.CachedSegments;
import dev.segswarm.transport.internal.wire.Frame;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;

/** One rendition on one node, from its first track to some time after its last. */
final class Swarm implements CachedSegments.Listener, Download.Listener, StreamTerms.Subject {
  private static final long TICK = SECOND / 2;

  /** Peers are kept for this long after the last track has left, in case the player returns. */
  private static final long LINGER = 10 * SECOND;

  /** The tick of a swarm that has nothing to do. A seeder's catalogue has thousands of those. */
  private static final long RESTING_TICK = 5 * SECOND;

  private final SwarmContext context;
  private final SwarmParts parts;
  private final Planner planner;
  private final Completion completion;
  private final Runnable onClosed;
  private final Alarm tickAlarm;
  private Cancellable following = Cancellable.NONE;
  private long emptySince;
  private long tickedAt;
  private boolean resting;

  Swarm(SwarmParts.Shared node, RenditionId rendition, TrackOptions options, Runnable onClosed) {
    this.context = new SwarmContext(node.context(), node.terms(), rendition, options, this::pass);
    this.parts = SwarmParts.wire(context, node, this, this);
    this.planner = new Planner(parts, node.discovery());
    this.completion = new Completion(parts, planner::onFinished);
    this.onClosed = onClosed;
    this.tickAlarm = new Alarm(context.loop(), this::tick);
    this.tickedAt = context.now();
  }

  void start() {
    parts.cache().open();
    following = context.terms().follow(this);
    planner.admission().obeyTerms();
    tickAlarm.setFor(tickedAt + TICK);
  }

  Track open(TrackQueue.Setup setup) {
    TrackQueue queue = new TrackQueue(context, parts.cache(), setup);
    parts.tracks().add(queue);
    context.onTrackJoined(setup.options(), setup.settings());
    for (Peer peer : parts.neighbours().all()) {
      queue.emit(new LoaderEvent.PeerConnect(peer.id(), peer.connection().address()));
    }
    return new SwarmTrack(queue, parts, this::restart, () -> close(queue));
  }

  CachedSegments cache() {
    return parts.cache();
  }

  NodeStatus.SwarmStatus status() {
    return new NodeStatus.SwarmStatus(
        context.rendition().key(),
        context.options().label(),
        planner.admission().swarmSize(),
        peers().size(),
        parts.cache().count(),
        context.terms().forbiddance());
  }

  /** Each peer once. */
  List<NodeStatus.PeerStatus> peers() {
    Map<String, NodeStatus.PeerStatus> byId = new LinkedHashMap<>();
    for (Peer peer : parts.neighbours().all()) {
      byId.put(
          peer.id(),
          new NodeStatus.PeerStatus(
              peer.id(),
              context.rendition().key(),
              context.options().label(),
              peer.connection().address(),
              peer.connection().dialect(),
              peer instanceof ExtendedPeer,
              (long) peer.window().rate(),
              peer.downloaded(),
              peer.uploaded()));
    }
    return List.copyOf(byId.values());
  }

  void onSettingsChanged(boolean gaveBefore) {
    if (context.gives() != gaveBefore) {
      planner.introductions().declare(context.now());
      parts.neighbours().all().forEach(parts.recipients()::stopGivingTo);
      parts.adverts().reintroduce();
    }
    if (context.node().settings().p2pOnly()) {
      parts.downloads().all().forEach(Download::stopOrigin);
    }
    parts.downloads().all().forEach(Download::onProgress);
    context.wake();
  }

  void close() {
    parts.tracks().all().forEach(this::close);
    context.close();
    parts.downloads().abortAll();
    planner.admission().leave();
    following.cancel();
    tickAlarm.stop();
    parts.adverts().close();
    parts.verification().close();
    parts.cache().close();
    onClosed.run();
  }

  @Override
  public void onTermsChanged(boolean newKey) {
    if (newKey) {
      // Peers must hear anew what this node checks, and would ban it for the old key's signatures.
      planner.admission().leave();
      parts.verification().signatures().forgetAll();
    }
    planner.admission().obeyTerms();
    context.wantsChanged();
  }

  @Override
  public ViewerReport.Obstacle obstacle() {
    return planner.admission().obstacle();
  }

  @Override
  public void onListed() {
    context.wantsChanged();
    parts.adverts().reintroduce();
  }

  @Override
  public void onLost(long number, boolean unreadable) {
    parts.adverts().withdraw(number);
    parts.verification().onLost(number);
    if (unreadable) {
      parts.tracks().wantAgain(number);
    }
  }

  @Override
  public void forEachQueued(LongConsumer action) {
    parts.tracks().forEachWanted(action);
  }

  @Override
  public void onUnderWay(Download download, boolean first) {
    parts.adverts().onUnderWay(download, first);
  }

  @Override
  public void onProgress(Download download) {
    parts.followers().onProgress(download);
    completion.onProgress(download);
  }

  @Override
  public void onAbandoned(Download download) {
    parts.followers().onAbandoned(download);
    parts.adverts().withdraw(download.number());
    parts.verification().book().onLost(download.number());
  }

  private void close(TrackQueue queue) {
    parts.tracks().close(queue);
    emptySince = context.now();
    parts.neighbours().all().forEach(peer -> queue.emit(new LoaderEvent.PeerClose(peer.id())));
    context.wantsChanged();
  }

  private void restart() {
    parts.tracks().abortAll("the stream restarted");
    parts.downloads().abortAll();
    for (Peer peer : parts.neighbours().all()) {
      parts.forget(peer);
      peer.trust().reset();
      peer.trust().takeContributions();
    }
    parts.cache().forgetAll();
    parts.interest().restart();
    parts.verification().restart();
    for (ExtendedPeer peer : parts.neighbours().extended()) {
      peer.say(new Frame.Reset());
      parts.interest().introduce(peer);
    }
    context.wantsChanged();
  }

  private void pass(boolean wantsChanged) {
    if (!parts.cache().isListed()) {
      return;
    }
    long now = context.now();
    if (resting) {
      resting = false;
      tickedAt = now;
      tickAlarm.setFor(now + TICK);
    }
    if (wantsChanged) {
      parts.downloads().reconcile(now);
      parts.interest().update(parts.downloads().all(), now);
    }
    parts.adverts().catchUp();
    planner.pass(now);
  }

  private void tick() {
    long now = context.now();
    if (parts.tracks().all().isEmpty() && now - emptySince >= LINGER) {
      close();
      return;
    }
    // After this process was held up, peers' messages are still waiting to be read.
    boolean heldUp = !resting && now - tickedAt > 3 * TICK;
    tickedAt = now;
    resting =
        !parts.tracks().all().isEmpty()
            && parts.downloads().all().isEmpty()
            && planner.admission().mayRest();
    // Resting swarms share their moments, so that the loop is woken less often.
    tickAlarm.setFor(resting ? now - now % TICK + RESTING_TICK : now + TICK);
    if (heldUp) {
      return;
    }
    parts.neighbours().tick(now);
    for (ExtendedPeer peer : parts.neighbours().extended()) {
      parts.recipients().tick(peer);
      parts.interest().catchUp(peer);
    }
    parts.adverts().catchUp();
    parts.requests().tick(now);
    parts.verification().tick(now, planner.admission().swarmSize());
    parts.interest().update(parts.downloads().all(), now);
    planner.admission().tick(now);
    if (!parts.downloads().all().isEmpty() || (resting && !planner.admission().mayRest())) {
      context.wake();
    }
  }
}
