package dev.segswarm.core.loader;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.LoaderEvent.SegmentAbort;
import dev.segswarm.core.LoaderEvent.SegmentError;
import dev.segswarm.core.LoaderEvent.SegmentLoaded;
import dev.segswarm.core.Scheduling;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.sim.Conduct;
import dev.segswarm.core.internal.sim.Host;
import dev.segswarm.core.internal.sim.NetworkConditions;
import dev.segswarm.core.internal.sim.OriginServer;
import dev.segswarm.transport.Dialect;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Small swarms under random faults. CI runs 100 schedules; {@code -Dschedules=1000} runs more. */
class FaultScheduleTest {
  private static final int SEGMENTS = 24;
  private static final int MISSING = 13;
  private static final int WINDOW = 5;

  private Random random;
  private Rig rig;
  private final List<Watcher> watchers = new ArrayList<>();
  private double faultRate;

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("schedules", 100));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void invariantsHold(int seed) {
    random = new Random(seed);
    rig =
        new Rig(
            seed,
            new NetworkConditions(5 * MILLI, 200 * MILLI, 0.15, 10 * MILLI, 150 * MILLI, Rig.FAST));
    rig.fault = this::spoil;
    IntStream.range(0, 3 + random.nextInt(5)).forEach(n -> watchers.add(new Watcher()));

    for (int step = 0; step < 60; step++) {
      disturb();
      watchers.forEach(Watcher::advance);
      rig.run(ofMillis(100 + random.nextInt(1200)));
    }
    heal();

    watchers.forEach(Watcher::finish);
    watchers.forEach(Watcher::close);
    rig.run(ofMinutes(2));
    watchers.forEach(Watcher::check);
    assertThat(rig.network.tracker.sockets()).isZero();
    assertThat(rig.network.loop.pending()).as("timers left").isZero();
  }

  private OriginServer.Answer spoil(Rig.Seen seen, OriginServer.Answer answer) {
    if (seen.number() == MISSING) {
      return OriginServer.Answer.status(404);
    }
    if (random.nextDouble() >= faultRate) {
      return answer;
    }
    OriginServer.Flaw[] flaws = OriginServer.Flaw.values();
    return random.nextInt(3) == 0
        ? OriginServer.Answer.status(503)
        : answer.with(flaws[random.nextInt(flaws.length)]);
  }

  private void disturb() {
    Watcher victim = watchers.get(random.nextInt(watchers.size()));
    Host host = victim.client.host;
    switch (random.nextInt(16)) {
      case 0 -> faultRate = List.of(0.0, 0.2, 1.0).get(random.nextInt(3));
      case 1 -> rig.network.tracker.setUp(random.nextBoolean());
      case 2 -> host.setOnline(random.nextInt(3) > 0);
      case 3 -> host.setUplink(20_000 + random.nextInt(1_000_000));
      case 4 -> host.setDownlink(80_000 + random.nextInt(2_000_000));
      case 5 -> host.setConduct(random.nextBoolean() ? Conduct.WITHHOLDING : Conduct.HONEST);
      case 6 -> victim.position = random.nextInt(SEGMENTS);
      case 7 -> victim.client.node.setConsumeOnly(random.nextBoolean());
      case 8 -> victim.client.node.setUploadLimit(100_000 + random.nextInt(5_000_000));
      case 9 -> {
        victim.close();
        watchers.add(new Watcher());
      }
      case 10 -> {
        if (random.nextInt(4) == 0) {
          watchers.add(new Watcher("other"));
        }
      }
      default -> {}
    }
  }

  private void heal() {
    faultRate = 0;
    rig.network.tracker.setUp(true);
    watchers.forEach(watcher -> watcher.client.host.setOnline(true));
  }

  /** A loader with a moving queue, and the state that its events imply for each segment. */
  private final class Watcher {
    final Client client;
    final String origin;
    final int httpLimit = 1 + random.nextInt(3);
    final boolean deadlines = random.nextInt(4) > 0;
    final Set<Integer> open = new HashSet<>();
    final Set<Integer> failed = new HashSet<>();
    final Set<Integer> loaded = new HashSet<>();
    final List<String> violations = new ArrayList<>();
    Set<Integer> queued = Set.of();
    int position = random.nextInt(4);
    boolean closed;

    Watcher() {
      this("origin");
    }

    Watcher(String origin) {
      this.origin = origin;
      client =
          rig.client(
              s ->
                  s.simultaneousHttpDownloads(httpLimit)
                      .maxPeers(4)
                      .httpUseRanges(random.nextBoolean())
                      .scheduling(
                          random.nextInt(4) == 0 ? Scheduling.PRIORITY : Scheduling.DEADLINE)
                      .dialects(
                          random.nextInt(5) == 0
                              ? Set.of(Dialect.V0_6)
                              : EnumSet.allOf(Dialect.class)));
      client.loader.on(LoaderEvent.class, this::follow);
    }

    void advance() {
      if (!closed) {
        position += loaded.contains(position) || failed.contains(position) ? 1 : 0;
        load(
            IntStream.range(position, Math.min(SEGMENTS, position + WINDOW)).boxed().toList(),
            deadlines);
        rig.run(Duration.ZERO);
        if (client.peers() > 4) {
          violations.add(client.peers() + " peers");
        }
      }
    }

    void finish() {
      if (!closed) {
        load(List.of(), false);
        for (int number = 0; number < SEGMENTS; number++) {
          int wanted = number;
          load(List.of(wanted), deadlines);
          rig.until(() -> (wanted == MISSING ? failed : loaded).contains(wanted));
        }
      }
    }

    void close() {
      closed = true;
      client.node.close();
    }

    void check() {
      assertThat(violations).isEmpty();
      assertThat(open).as("segments that never ended").isEmpty();
      // Past a time-out a segment may have two silent requests, and its slot may go to another.
      boolean timedOut =
          client.errors().stream().anyMatch(error -> error.code() == LoadException.Code.TIMEOUT);
      // The audit of a piece is a check, and takes no slot.
      int audits = client.tally().counts().spotCheckBytes() > 8000 ? 1 : 0;
      assertThat(client.host.mostRequests)
          .isLessThanOrEqualTo(audits + (timedOut ? 4 * httpLimit : httpLimit));
      assertThat(client.host.openResources()).as("links and requests left").isZero();
      if (origin.equals("origin")) {
        client.assertRightBytes();
      }
    }

    private void load(List<Integer> numbers, boolean dated) {
      List<Segment> queue = new ArrayList<>();
      for (int number : numbers) {
        Instant due = dated ? rig.network.loop.now().plusSeconds(2L * queue.size()) : null;
        queue.add(Rig.segment(origin, number).priority(queue.size()).neededBy(due).build());
        // A segment that has loaded leaves the cache again if its source is found out.
        if (!queued.contains(number) && client.loader.getSegment("s" + number).isEmpty()) {
          open.add(number);
          loaded.remove(number);
          failed.remove(number);
        }
      }
      queued = Set.copyOf(numbers);
      client.load(queue);
      rig.run(Duration.ZERO);
    }

    /** A failed segment that stays queued is tried again, so it may end once more. */
    private void follow(LoaderEvent event) {
      if (event instanceof SegmentLoaded done) {
        end(done.segment(), "loaded");
        loaded.add(Client.number(done.segment()));
      } else if (event instanceof SegmentAbort abort) {
        end(abort.segment(), "aborted");
      } else if (event instanceof SegmentError error && !error.error().willRetry()) {
        end(error.segment(), "failed");
        failed.add(Client.number(error.segment()));
      }
    }

    private void end(Segment segment, String how) {
      int number = Client.number(segment);
      if (!open.remove(number) && !failed.remove(number)) {
        violations.add(segment + " ended again, as " + how);
      }
    }
  }
}
