package dev.segswarm.transport.internal.link;

import static dev.segswarm.transport.internal.link.End.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.transport.RtcConfig;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.List;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.Test;

@Isolated
class LeakTest {
  private static final int MESSAGES = 50_000;
  private static final long PINNED_BYTES = 88L * MESSAGES;
  private static final long NEVER = Long.MAX_VALUE;

  private final ConditionFactory eventually = Patience.await().pollInterval(Duration.ofMillis(300));

  @Test
  void closedConnectionsGiveTheirNativeMemoryBack() throws Exception {
    String output = OwnProcess.run("offers", OwnProcess.CLASS_PATH, "--mount", "true");

    int kilobytes = Integer.parseInt(output.replaceFirst("(?s).*per offer: (-?\\d+).*", "$1"));
    assertThat(kilobytes).as("kilobytes kept per offer").isLessThan(15);
  }

  @Test
  void whatMessagesPinnedIsFreedOnceTheirLinksEnd() throws Exception {
    try (var links = links(new Generations.Limits(1000, NEVER, 0, NEVER))) {
      var pair = End.connect(links, links);
      long before = heap();
      exchange(pair, MESSAGES);
      assertThat(heap() - before).as("the leak").isGreaterThan(PINNED_BYTES / 2);

      pair.offerer().link.close();

      eventually.untilAsserted(() -> assertThat(heap() - before).isLessThan(PINNED_BYTES / 4));
      exchange(End.connect(links, links), 1);
    }
  }

  @Test
  void aLinkThatOutlivesTheBudgetIsClosedSoThatItsFactoryCanGo() throws Exception {
    try (var links = links(new Generations.Limits(100, 1000, 0, NEVER));
        var others = new WebRtcLinks(RtcConfig.withoutServers())) {
      var pair = End.connect(others, links);

      exchange(pair, 961);
      for (int i = 0; i < 100; i++) {
        pair.offerer().send("over the budget");
      }

      assertThat(await(pair.answerer().closed)).contains("to free memory");
      exchange(End.connect(others, links), 1);
    }
  }

  @Test
  void thePinnedObserverDoesNotKeepTheLinkOrItsListener() {
    try (var links = links(new Generations.Limits(NEVER, NEVER, 0, NEVER))) {
      List<WeakReference<Object>> ended = connectAndClose(links);

      eventually.until(() -> heap() > 0 && ended.stream().allMatch(ref -> ref.refersTo(null)));
    }
  }

  private static List<WeakReference<Object>> connectAndClose(WebRtcLinks links) {
    var pair = End.connect(links, links);
    pair.offerer().link.close();
    await(pair.answerer().closed);
    return List.of(
        new WeakReference<>(pair.offerer()),
        new WeakReference<>(pair.offerer().link),
        new WeakReference<>(pair.answerer().link));
  }

  private static WebRtcLinks links(Generations.Limits limits) {
    return new WebRtcLinks(RtcConfig.withoutServers(), limits);
  }

  private static void exchange(End.Pair pair, int messages) throws InterruptedException {
    for (int i = 0; i < messages; i++) {
      pair.offerer().send("m");
    }
    for (int i = 0; i < messages; i++) {
      assertThat(pair.answerer().nextText()).isEqualTo("m");
    }
  }

  private static long heap() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
