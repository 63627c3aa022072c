package dev.segswarm.core.internal.jvm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.internal.Cancellable;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class LoopFailureTest {
  private final ThreadLoop loop = new ThreadLoop(Duration.ofMillis(200));

  @Test
  void anExceptionFailsOnlyThoseWhoWereWaitingAndAreNotAnsweredSoon() {
    CompletableFuture<Throwable> answered = new CompletableFuture<>();
    CompletableFuture<Throwable> forgotten = new CompletableFuture<>();
    CompletableFuture<Throwable> later = new CompletableFuture<>();
    Cancellable watch = loop.guard(answered::complete);
    loop.guard(forgotten::complete);

    loop.execute(
        () -> {
          loop.execute(watch::cancel);
          loop.execute(() -> loop.guard(later::complete));
          throw new IllegalStateException("a fault");
        });

    assertThat(forgotten.join()).hasMessage("a fault");
    loop.stop();
    assertThat(answered).isNotDone();
    assertThat(later).isNotDone();
  }
}
