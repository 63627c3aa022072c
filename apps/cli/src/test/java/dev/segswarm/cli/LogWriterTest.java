package dev.segswarm.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.fixtures.Patience;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LogWriterTest {
  @Test
  void aLogThatIsNotReadHoldsUpNobodyAndSaysWhatItLost() {
    Semaphore reader = new Semaphore(0);
    List<String> written = Collections.synchronizedList(new ArrayList<>());

    try (LogWriter log =
        new LogWriter(
            line -> {
              reader.acquireUninterruptibly();
              written.add(line);
            })) {
      IntStream.range(0, 10_000).forEach(n -> log.offer("line " + n));
      reader.release(20_000);
      Patience.await()
          .until(() -> !written.isEmpty() && written.get(written.size() - 1).contains("left out"));
    }

    int kept = written.size() - 1;
    assertThat(written.subList(0, kept))
        .isEqualTo(IntStream.range(0, kept).mapToObj(n -> "line " + n).toList());
    assertThat(written.get(kept)).contains(" " + (10_000 - kept) + " lines");
  }
}
