package dev.segswarm.player.internal;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.TrackOptions.Role;
import dev.segswarm.core.internal.Viewing;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestKind;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.player.internal.history.Editions;
import dev.segswarm.player.internal.history.OriginSamples.Verdict;
import dev.segswarm.player.internal.identity.Location;
import dev.segswarm.player.internal.identity.StreamSite;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One open stream, in any format: its top manifest, its renditions and its players. */
public final class Session {
  private static final Logger LOG = LoggerFactory.getLogger(Session.class);

  private static final int MAX_UNNAMED = 64;

  private final Engine engine;
  private final Source source;
  private final Role role;
  private final SessionListener listener;
  private final StreamSite site;
  private final OriginFaults faults;
  private final Fetcher fetcher;
  private final ManifestFeed topFeed;
  private final OriginClock clock;
  private final Steerer steerer;
  private final LiveTimeline timeline = new LiveTimeline();
  private final Playbacks playbacks;
  private final PlayMeter meter;
  private final Map<String, OpenRendition> renditions = new LinkedHashMap<>();
  private final List<OpenRendition> joined = new ArrayList<>(2);
  private final RenditionNames names;
  private final Editions editions = new Editions();

  /** Variants that the master playlist no longer names. Players may still hold their URLs. */
  private final Map<String, Rendition> unnamed = new LinkedHashMap<>();

  private final Cancellable closing;
  private @Nullable Manifest top;
  private @Nullable Ladder ladder;
  private boolean moved;
  private boolean closed;

  /** Nothing is fetched until something is asked of it. */
  public Session(Engine engine, Source source, Role role, SessionListener listener) {
    this.engine = engine;
    this.source = source;
    this.role = role;
    this.listener = listener;
    site =
        new StreamSite(
            engine, source.url(), source.knownSwarmId(), source.locator(), this::onMoved);
    meter = new PlayMeter(role == Role.VIEWER ? engine.view(site.swarmId()) : Viewing.UNREPORTED);
    faults = new OriginFaults(engine.loop());
    fetcher = new Fetcher(engine, source, faults);
    names = new RenditionNames(source, site, engine.keyClaims());
    topFeed = newFeed(new Top());
    clock = new OriginClock(engine.loop());
    steerer = new Steerer(engine.loop(), fetcher);
    playbacks = new Playbacks(this);
    closing = engine.onClose(this::close);
  }

  /** The top manifest, read for the first time if need be. */
  public void open(Reply<Manifest> reply) {
    if (top != null && clock.isSettled() && !closed) {
      reply.ok(top);
    } else {
      fresh(Hints.NONE, reply);
    }
  }

  /** The top manifest as it is at the origin now. */
  public void fresh(Hints hints, Reply<Manifest> reply) {
    site.locate(
        failure -> {
          // A viewer can do without peers, but a seeder would only burden the origin.
          LoadException obstacle =
              failure == null && role == Role.SEEDER ? site.obstacle() : failure;
          if (obstacle == null || closed) {
            read(hints, reply);
          } else {
            onTopFailure(obstacle);
            reply.failed(obstacle);
          }
        });
  }

  private void read(Hints hints, Reply<Manifest> reply) {
    Runnable answer =
        () -> {
          if (closed) {
            reply.failed(Failures.closed(source.url()));
          } else {
            reply.ok(top());
          }
        };
    topFeed.fresh(
        hints,
        Reply.of(
            manifest -> clock.synchronize(fetcher, manifest.refresh().timeSources(), answer),
            reply::failed));
  }

  /** The latest reading of the top manifest. The session must have opened. */
  public Manifest top() {
    return Objects.requireNonNull(top);
  }

  /** The origin's headers for that reading. */
  public Map<String, String> topHeaders() {
    return topFeed.responseHeaders();
  }

  /** A rendition of the top manifest, or null if it names none with that id. */
  public @Nullable OpenRendition rendition(String id) {
    OpenRendition known = renditions.get(id);
    Rendition declared = known != null || top == null ? null : top.rendition(id);
    declared = declared != null ? declared : unnamed.get(id);
    return declared == null ? known : rendition(declared);
  }

  public OpenRendition rendition(Rendition declared) {
    return renditions.computeIfAbsent(declared.id(), id -> new OpenRendition(this, declared));
  }

  /** The rendition with which the next DASH period goes on. */
  public @Nullable OpenRendition successor(OpenRendition rendition) {
    Rendition next = top().successor(rendition.declared());
    return next == null ? null : rendition(next);
  }

  /** The renditions whose swarms have been joined. */
  public List<OpenRendition> joined() {
    return List.copyOf(joined);
  }

  public StreamSite site() {
    return site;
  }

  /** Whether a rendition of the top manifest has any swarm. */
  public boolean isShared(Rendition declared) {
    return names.isShared(declared);
  }

  public PlayMeter meter() {
    return meter;
  }

  public Playbacks playbacks() {
    return playbacks;
  }

  public Fetcher fetcher() {
    return fetcher;
  }

  /** Any thread may ask. */
  public Source source() {
    return source;
  }

  /** The origin's time of day. Any thread may ask. */
  public Instant now() {
    return clock.now();
  }

  public Engine engine() {
    return engine;
  }

  public EventLoop loop() {
    return engine.loop();
  }

  public boolean isClosed() {
    return closed;
  }

  public StreamState state() {
    List<StreamState.Entry> entries = new ArrayList<>();
    boolean live = top != null && top.live();
    for (Rendition declared : top == null ? List.<Rendition>of() : top.renditions()) {
      OpenRendition open = renditions.get(declared.id());
      Listing listing = open == null ? null : open.listing();
      live |= listing != null && listing.live();
      boolean member = open != null && listing != null && joined.contains(open);
      SegmentQueue parts = open == null ? null : open.openQueue(true);
      entries.add(
          new StreamState.Entry(
              declared.id(),
              Labels.of(declared),
              open != null && listing != null && member
                  ? names.claim(declared, listing, false)
                  : null,
              parts == null ? null : parts.key(),
              open != null && open.inUse()));
    }
    String format = top == null ? "" : top.kind().label();
    Location location = site.location();
    return new StreamState(
        source.toString(),
        location == null ? "" : location.title(),
        swarmId(),
        format,
        live,
        faults.list(),
        site.whyNotShared(),
        entries);
  }

  /** See {@link StreamStates#recheck}. */
  public int recheck(Runnable afterEach) {
    return closed ? 0 : faults.recheck(afterEach);
  }

  /** Fails all that is under way, and leaves the swarms. */
  public void close() {
    if (closed) {
      return;
    }
    closed = true;
    closing.cancel();
    playbacks.close();
    List.copyOf(renditions.values()).forEach(OpenRendition::close);
    topFeed.close();
    site.detach();
    names.close();
    fetcher.close();
    meter.close();
    listener.onClosed();
  }

  /** The renditions that have been asked for. */
  List<OpenRendition> opened() {
    return List.copyOf(renditions.values());
  }

  OriginClock clock() {
    return clock;
  }

  /** Those of an MPD or a Smooth Streaming manifest. Each HLS media playlist has its own. */
  Editions editions() {
    return editions;
  }

  Role role() {
    return role;
  }

  SessionListener listener() {
    return listener;
  }

  ManifestFeed topFeed() {
    return topFeed;
  }

  ManifestFeed newFeed(ManifestFeed.Owner owner) {
    return new ManifestFeed(engine.loop(), fetcher, owner);
  }

  Ladder ladder() {
    if (ladder == null) {
      ladder = new Ladder(top());
    }
    return ladder;
  }

  String swarmId() {
    return names.swarmId();
  }

  RenditionNames names() {
    return names;
  }

  Listing place(Manifest playlist, @Nullable Listing before) {
    return timeline.place(playlist, before, loop().nanoTime(), now());
  }

  /** Reads the top manifest again for its tokens, and goes on whether or not that works. */
  void renew(Runnable then) {
    topFeed.reload(Hints.NONE, Reply.of(manifest -> then.run(), failure -> then.run()));
  }

  void steer() {
    steerer.poll(
        top(),
        () -> {
          adopt(Objects.requireNonNull(topFeed.current()), false);
          renditions.values().forEach(open -> open.failover().preferFirstServer());
          joined().forEach(this::onRerouted);
        });
  }

  void onJoined(OpenRendition rendition) {
    if (!joined.contains(rendition)) {
      joined.add(rendition);
    }
  }

  void onLeft(OpenRendition rendition) {
    joined.remove(rendition);
  }

  void onListed(OpenRendition rendition) {
    playbacks.onListed(rendition);
    listener.onListed(rendition);
  }

  void onRerouted(OpenRendition rendition) {
    if (!closed) {
      playbacks.onRerouted(rendition);
      listener.onListed(rendition);
    }
  }

  void onRestart(OpenRendition rendition) {
    LOG.info("The encoder of {} has restarted ({})", source, Labels.of(rendition.declared()));
    playbacks.onRestart(rendition);
    listener.onRestart(rendition);
  }

  void onForgotten(OpenRendition rendition) {
    listener.onForgotten(rendition);
    loop().execute(() -> onRerouted(rendition));
  }

  OriginFaults faults() {
    return faults;
  }

  /** The owner is this session for the top manifest, and else a rendition. */
  void onManifestRead(Object owner) {
    if (faults.clear(owner)) {
      LOG.info("{} can be read again", source);
    }
  }

  private void onTopFailure(LoadException failure) {
    onManifestFailure(this, failure, done -> fresh(Hints.NONE, Reply.always(done)));
  }

  void onManifestFailure(Object owner, LoadException failure, OriginFaults.Retry retry) {
    if (faults.add(owner, OriginFault.Subject.MANIFEST, 0, failure, retry)) {
      LOG.warn("Cannot read a manifest: {}", failure.getMessage());
    }
    site.doubt();
    listener.onManifestFailure(failure);
  }

  /** Logs the faults that a manifest's first reading was read past. */
  void warnOf(Manifest manifest) {
    manifest.warnings().forEach(warning -> LOG.warn("{}: {}", source, warning));
  }

  private void onMoved() {
    if (closed) {
      return;
    }
    LOG.info("{} has new files or swarms", source);
    moved = true;
    listener.onMoved();
    topFeed.reload(Hints.NONE, Reply.ignored());
  }

  private void adopt(Manifest reading, boolean restarted) {
    Manifest manifest = steerer.apply(reading);
    names.onTop(manifest);
    if (top != null) {
      rememberLost(top, manifest, restarted);
    }
    top = manifest;
    ladder = null;
    for (OpenRendition open : List.copyOf(renditions.values())) {
      Rendition declared = manifest.rendition(open.declared().id());
      if (moved && !open.inUse()) {
        // One that is being played keeps the peers that it has, and looks for no more.
        open.leave();
      }
      if (declared != null) {
        open.redeclare(declared, restarted);
      } else if (!open.inUse() && !unnamed.containsKey(open.declared().id())) {
        open.close();
        renditions.remove(open.declared().id());
      }
    }
    moved = false;
    listener.onTop();
  }

  /** Keeps what a new reading drops, for the players that hold the old one. */
  private void rememberLost(Manifest before, Manifest after, boolean restarted) {
    Set<String> kept = after.renditions().stream().map(Rendition::id).collect(Collectors.toSet());
    List<Rendition> lost =
        before.renditions().stream().filter(each -> !kept.contains(each.id())).toList();
    if (before.kind() == ManifestKind.HLS_MASTER) {
      lost.forEach(each -> unnamed.put(each.id(), each));
      while (unnamed.size() > MAX_UNNAMED) {
        unnamed.remove(unnamed.keySet().iterator().next());
      }
    } else if (!before.kind().isHls() && (restarted || (!lost.isEmpty() && !after.live()))) {
      editions.retire(before);
    }
  }

  private final class Top implements ManifestFeed.Owner {
    @Override
    public List<String> urls() {
      return List.of(site.manifestUrl());
    }

    @Override
    public @Nullable MediaSegment newest(Manifest manifest) {
      if (manifest.kind().isHls()) {
        return Listing.newestOf(manifest);
      }
      Rendition watched =
          joined.isEmpty() ? null : manifest.rendition(joined.get(0).declared().id());
      if (watched == null || manifest.successor(watched) != null) {
        watched =
            manifest.renditions().isEmpty()
                ? null
                : manifest.renditions().get(manifest.renditions().size() - 1);
      }
      MediaSegment newest = watched == null ? null : Listing.last(watched.segments(now()));
      if (watched == null || newest == null) {
        return null;
      }
      // A template without a timeline goes on by the clock, with no need to read it again.
      MediaSegment later =
          Listing.last(watched.segments(now().plusNanos(2 * ManifestFeed.targetOf(manifest))));
      return later != null && later.number() == newest.number() ? newest : null;
    }

    @Override
    public void onAnswered() {
      onManifestRead(Session.this);
    }

    @Override
    public void compareRun(Manifest reading, Consumer<Verdict> then) {
      for (OpenRendition open : joined) {
        Rendition media = reading.rendition(open.declared().id());
        if (media != null) {
          open.history(false).compareRun(media, then);
          return;
        }
      }
      then.accept(Verdict.UNKNOWN);
    }

    @Override
    public void onManifest(Manifest manifest, boolean restarted) {
      if (manifest.refresh().availabilityStart() != null && manifest.live()) {
        clock.observe(topFeed.responseHeaders(), topFeed.nanosSinceAsked());
      }
      if (top == null) {
        warnOf(manifest);
        Optional.ofNullable(site.whyNotShared()).ifPresent(LOG::warn);
      }
      fetcher.forgetHeaders();
      adopt(manifest, restarted);
    }

    @Override
    public void onFailure(LoadException failure) {
      onTopFailure(failure);
    }
  }
}
