package dev.segswarm.player.internal.seed;

import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.player.internal.Failures;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.Source;
import dev.segswarm.player.internal.StreamState;
import dev.segswarm.player.internal.StreamStates;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A seeder's streams, and the pass that shares one cache among them. What viewers will need next
 * comes first, and is kept from eviction. Room that is left is filled with the rest.
 */
public final class Seeding implements StreamStates {
  private static final long TICK = SECOND / 2;

  /** The share of the cache that may be kept from eviction. The rest holds what was just served. */
  private static final double PINNED_SHARE = 0.8;

  /** Over all streams, so that a large catalogue does not swamp its origin. */
  private static final int MAX_FILLING = 8;

  /** In one look at the status page. The other streams have their turn at the next. */
  private static final int MAX_RECHECKS = 4;

  private final Engine engine;
  private final Runnable onClosed;
  private final Map<String, SeededStream> streams = new LinkedHashMap<>();
  private final Alarm passAlarm;
  private final Alarm tickAlarm;
  private Cancellable closing = Cancellable.NONE;
  private boolean closed;

  /** May be called on any thread. The task runs when this or its node closes. */
  public Seeding(Engine engine, Runnable onClosed) {
    this.engine = engine;
    this.onClosed = onClosed;
    passAlarm = new Alarm(engine.loop(), this::pass);
    tickAlarm = new Alarm(engine.loop(), this::tick);
    engine.loop().execute(() -> closing = engine.onClose(this::close));
  }

  /** Replies once renditions are chosen, or with the reason why none ever will be. */
  public void add(Source source, RenditionFilter filter, Reply<Manifest> reply) {
    if (closed) {
      reply.failed(Failures.closed(source.url()));
      return;
    }
    remove(source.url());
    SeededStream stream = new SeededStream(this, source, filter, reply);
    streams.put(source.url(), stream);
    stream.tick(engine.loop().nanoTime());
    tickAlarm.setFor(engine.loop().nanoTime() + TICK);
  }

  public void remove(String url) {
    SeededStream stream = streams.remove(url);
    if (stream != null) {
      stream.close();
    }
  }

  /** Removes a stream, and frees its room in the store. */
  void discard(String url) {
    SeededStream stream = streams.get(url);
    if (stream != null) {
      stream.dropSegments();
    }
    remove(url);
  }

  boolean isClosed() {
    return closed;
  }

  /** For status pages. */
  @Override
  public List<StreamState> states() {
    return streams.values().stream().map(SeededStream::state).toList();
  }

  @Override
  public int recheck(Runnable afterEach) {
    int started = 0;
    for (SeededStream stream : List.copyOf(streams.values())) {
      started += started < MAX_RECHECKS ? stream.recheck(afterEach) : 0;
    }
    return started;
  }

  public void close() {
    closed = true;
    closing.cancel();
    passAlarm.stop();
    tickAlarm.stop();
    onClosed.run();
    List.copyOf(streams.keySet()).forEach(this::remove);
  }

  Engine engine() {
    return engine;
  }

  /** Asks for a pass once the loop has done what is waiting. */
  void wake() {
    passAlarm.setFor(engine.loop().nanoTime());
  }

  private void tick() {
    long now = engine.loop().nanoTime();
    tickAlarm.setFor(streams.isEmpty() ? NEVER : now + TICK);
    List.copyOf(streams.values()).forEach(stream -> stream.tick(now));
    pass();
  }

  private void pass() {
    long now = engine.loop().nanoTime();
    List<Holding> holdings = new ArrayList<>();
    streams.values().forEach(stream -> stream.addHoldingsTo(holdings));
    List<Demand> demands = holdings.stream().map(holding -> holding.demand(now)).toList();
    Room pinned = Room.of(engine, PINNED_SHARE);
    // All grow by one segment in turn, so that a small cache is spread over every viewer.
    List<Demand> growing = new ArrayList<>(demands);
    while (!growing.isEmpty()) {
      growing.removeIf(demand -> !demand.grow(pinned));
    }
    Room free = Room.of(engine, 1);
    int slots = MAX_FILLING;
    for (int i = 0; i < holdings.size(); i++) {
      slots -= holdings.get(i).account(demands.get(i), free);
    }
    List<Holding> filling = new ArrayList<>(holdings);
    while (slots > 0 && !filling.isEmpty()) {
      Holding least = Collections.min(filling, Comparator.comparingLong(Holding::filledNanos));
      if (least.fill(demands.get(holdings.indexOf(least)), free, now)) {
        slots--;
      } else {
        filling.remove(least);
      }
    }
    for (int i = 0; i < holdings.size(); i++) {
      passAlarm.setFor(holdings.get(i).load(demands.get(i), now));
    }
  }
}
