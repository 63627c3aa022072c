package dev.segswarm.acceptance.platform;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Nanos;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EventLoopContractTest extends PlatformContract {
  private final List<String> ran = new CopyOnWriteArrayList<>();

  @Test
  void tasksRunInOrderAndNeverWithinTheCallThatPostsThem() {
    platform.on(
        machine,
        () -> {
          machine
              .loop()
              .execute(
                  () -> {
                    machine.loop().execute(() -> ran.add("posted by the first"));
                    ran.add("first");
                  });
          machine.loop().execute(() -> ran.add("second"));
          ran.add("poster");
        });
    platform.runUntil("all tasks", () -> ran.size() == 4);

    assertThat(ran).containsExactly("poster", "first", "second", "posted by the first");
  }

  @Test
  void timersRunInTheOrderOfTheirTimesAndNeverEarly() {
    EventLoop loop = machine.loop();
    List<long[]> windows = new CopyOnWriteArrayList<>();
    platform.on(
        machine,
        () -> {
          for (long delay : new long[] {90 * MILLI, 10 * MILLI, 50 * MILLI, 10 * MILLI}) {
            // The timer is due between these two times, however long scheduling it takes.
            long[] due = {loop.nanoTime() + delay, 0, 0};
            loop.schedule(
                delay,
                () -> {
                  due[2] = loop.nanoTime();
                  windows.add(due);
                });
            due[1] = loop.nanoTime() + delay;
          }
        });
    platform.runUntil("all timers", () -> windows.size() == 4);

    for (int i = 0; i < windows.size(); i++) {
      assertThat(windows.get(i)[2]).isGreaterThanOrEqualTo(windows.get(i)[0]);
      assertThat(windows.get(i)[1]).isGreaterThanOrEqualTo(windows.get(Math.max(0, i - 1))[0]);
    }
  }

  @Test
  void aTimerThatIsDueCanStillBeCancelled() {
    platform.on(
        machine,
        () -> {
          Cancellable timer = machine.loop().schedule(0, () -> ran.add("cancelled"));
          machine.loop().schedule(MILLI, () -> ran.add("kept"));
          timer.cancel();
          timer.cancel();
        });
    platform.runUntil("the other timer", () -> ran.contains("kept"));

    assertThat(ran).containsExactly("kept");
  }

  @Test
  void aTimeInThePastMeansNowAndAHugeDelayMeansNever() {
    platform.on(
        machine,
        () -> {
          machine.loop().schedule(Long.MAX_VALUE, () -> ran.add("never"));
          machine.loop().schedule(Nanos.NEVER, () -> ran.add("never"));
          machine.loop().schedule(Nanos.LONG_AGO, () -> ran.add("now"));
        });
    platform.pass(machine, A_WHILE);

    assertThat(ran).containsExactly("now");
  }

  @Test
  void bothClocksMoveForward() {
    long nanos = machine.loop().nanoTime();
    Instant time = machine.loop().now();

    platform.pass(machine, A_WHILE);

    assertThat(nanos).isNotNegative();
    assertThat(machine.loop().nanoTime() - nanos).isGreaterThanOrEqualTo(A_WHILE.toNanos());
    assertThat(machine.loop().now()).isAfter(time.plus(A_WHILE.dividedBy(2)));
  }

  @Test
  void callbacksKeepTheirOrderWithinAQueue() {
    Executor queue = machine.callbacks().newQueue();
    List<String> posted = IntStream.range(0, 100).mapToObj(String::valueOf).toList();

    platform.on(machine, () -> posted.forEach(name -> queue.execute(() -> ran.add(name))));
    platform.runUntil("all callbacks", () -> ran.size() == posted.size());

    assertThat(ran).isEqualTo(posted);
  }
}
