package dev.segswarm.acceptance.platform;

import dev.segswarm.core.internal.Environment;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** One implementation of all that a node needs from its platform, with servers to talk to. */
interface Platform extends AutoCloseable {
  /** How an origin answers a request for a resource. */
  enum Behaviour {
    HONEST,
    IGNORES_RANGE,
    STATES_NO_LENGTH,
    BREAKS_HALFWAY,
    STALLS_HALFWAY,
    NEVER_ANSWERS
  }

  /** The parts of a new machine. Tests call them on the machine's loop, by {@link #on}. */
  Environment machine();

  /** Puts a resource on the origin, and gives its URL. */
  String serve(byte[] body, Behaviour behaviour);

  /** The URL of a resource for which the origin answers with an error. */
  String refuse(int status);

  URI trackerUrl();

  /** Stops the tracker, or starts it again at the same URL. */
  void setTrackerUp(boolean up);

  /** Lets time pass until the condition holds, and fails the test if it never does. */
  void runUntil(String what, BooleanSupplier condition);

  @Override
  void close();

  /** Computes a value on a machine's loop. */
  default <T> T ask(Environment machine, Supplier<T> question) {
    CompletableFuture<T> answer = CompletableFuture.supplyAsync(question, machine.loop());
    runUntil("a task to run", answer::isDone);
    return answer.join();
  }

  default void on(Environment machine, Runnable task) {
    CompletableFuture<Void> done = CompletableFuture.runAsync(task, machine.loop());
    runUntil("a task to run", done::isDone);
    done.join();
  }

  /** Lets time pass on a machine's own clock, to show that something does not happen. */
  default void pass(Environment machine, Duration time) {
    AtomicBoolean over = new AtomicBoolean();
    machine.loop().schedule(time.toNanos(), () -> over.set(true));
    runUntil("a timer", over::get);
  }
}
