package dev.segswarm.player.internal.seed;

import static dev.segswarm.core.internal.Nanos.MILLI;

import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.Engine;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The pass that shares one cache and one budget of requests among a seeder's renditions. What
 * viewers will need next comes first, and is kept from eviction. Room that is left is filled.
 */
final class FetchPlanner {
  /** The share of the cache that may be kept from eviction. The rest holds what was just served. */
  private static final double PINNED_SHARE = 0.8;

  /**
   * Passes are this far apart for each rendition in them, which bounds their share of the loop's
   * time.
   */
  private static final long SPACING = MILLI / 4;

  private record Request(Holding holding, Demand.Wanted wanted) {}

  private static final Comparator<Request> BY_URGENCY =
      Comparator.<Request, Boolean>comparing(each -> !each.holding.hasPeers())
          .thenComparing(each -> !each.holding.isPressing())
          .thenComparingInt(each -> each.wanted.depth());

  final SegmentSizes sizes = new SegmentSizes();
  final ManifestReads reads;

  private final Engine engine;
  private final Supplier<Room> unstored;
  private final Runnable afterPass;
  private final Set<Holding> holdings = new LinkedHashSet<>();
  private final Alarm alarm;
  private long nextPassAt;
  private int openRequests;

  /** The supplier gives the cache less all that the seeder has stored. */
  FetchPlanner(Engine engine, Supplier<Room> unstored, Runnable afterPass) {
    this.engine = engine;
    this.unstored = unstored;
    this.afterPass = afterPass;
    alarm = new Alarm(engine.loop(), this::pass);
    reads = new ManifestReads(engine.loop(), this::manifestLimit);
  }

  void add(Holding holding) {
    holdings.add(holding);
  }

  void remove(Holding holding) {
    holdings.remove(holding);
  }

  /** Asks for a pass soon. */
  void wake() {
    alarm.setFor(Math.max(engine.loop().nanoTime(), nextPassAt));
  }

  void close() {
    alarm.stop();
    reads.close();
  }

  private int manifestLimit() {
    int requests = engine.settings().maxSeederRequests();
    return Math.min(requests / 2, requests - openRequests);
  }

  private void pass() {
    long now = engine.loop().nanoTime();
    List<Holding> ready = holdings.stream().filter(Holding::isReady).toList();
    nextPassAt = now + SPACING * ready.size();
    ready.forEach(Holding::survey);

    Room pinned = Room.of(engine, PINNED_SHARE);
    grow(ready.stream().filter(Holding::hasPeers), pinned);
    grow(ready.stream().filter(holding -> !holding.hasPeers()), pinned);

    RequestBudget budget =
        new RequestBudget(engine.settings().maxSeederRequests(), reads.running());
    ready.forEach(
        each -> budget.count(each.isPressing(), each.loadingCount(), each.loadingBytes()));
    if (requestWanted(ready, budget, now)) {
      fill(ready, budget, now);
    }
    openRequests = budget.open();

    ready.forEach(holding -> alarm.setFor(holding.load(now)));
    reads.wake();
    afterPass.run();
  }

  /** All grow by one segment in turn, so that a small cache is spread over every viewer. */
  private static void grow(Stream<Holding> some, Room pinned) {
    List<Holding> growing = some.collect(Collectors.toCollection(ArrayList::new));
    while (!growing.isEmpty()) {
      growing.removeIf(holding -> !holding.grow(pinned));
    }
  }

  /** False if the budget ran out. */
  private static boolean requestWanted(List<Holding> ready, RequestBudget budget, long now) {
    List<Request> requests = new ArrayList<>();
    ready.forEach(
        holding ->
            holding.requestable(now).forEach(wanted -> requests.add(new Request(holding, wanted))));
    requests.sort(BY_URGENCY);
    for (Request request : requests) {
      if (!request.holding.request(request.wanted.segment(), budget)) {
        return false;
      }
    }
    return true;
  }

  /** The rendition that has been filled least goes next. */
  private void fill(List<Holding> ready, RequestBudget budget, long now) {
    Room free = unstored.get();
    ready.forEach(holding -> holding.reserveMissing(free));
    Queue<Holding> filling = new PriorityQueue<>(Comparator.comparingLong(Holding::filledNanos));
    filling.addAll(ready);
    for (Holding least = filling.poll(); least != null; least = filling.poll()) {
      if (least.fill(free, budget, now)) {
        filling.add(least);
      }
    }
  }
}
