package dev.segswarm.cli;

import dev.segswarm.common.internal.Units;
import dev.segswarm.player.offline.Progress;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A download's progress on one line of a terminal. Anywhere else it draws nothing. */
final class ProgressBar {
  private static final int WIDTH = 20;
  private static final long SPEED_WINDOW_NANOS = 1_000_000_000;

  private final PrintWriter out;
  private final boolean terminal;
  private final LongSupplier clock;
  private @Nullable Progress last;
  private long windowStart;
  private long windowBytes;
  private long bytesPerSecond;
  private boolean measured;

  ProgressBar(PrintWriter out, boolean terminal, LongSupplier clock) {
    this.out = out;
    this.terminal = terminal;
    this.clock = clock;
  }

  synchronized void show(Progress progress) {
    long now = clock.getAsLong();
    long fetched = progress.httpBytes() + progress.p2pBytes();
    windowStart = last == null ? now : windowStart;
    last = progress;
    boolean full = now - windowStart >= SPEED_WINDOW_NANOS;
    if (full || !measured) {
      bytesPerSecond = Math.round((fetched - windowBytes) * 1e9 / Math.max(1, now - windowStart));
    }
    if (full) {
      measured = true;
      windowStart = now;
      windowBytes = fetched;
    }
    if (terminal) {
      out.print("\r" + line(progress) + "\033[K");
      out.flush();
    }
  }

  synchronized void clear() {
    if (terminal) {
      out.print("\r\033[K");
      out.flush();
    }
  }

  synchronized String summary() {
    if (last == null) {
      return "nothing";
    }
    long fetched = last.httpBytes() + last.p2pBytes();
    return Units.showSize(last.storedBytes())
        + (fetched == 0 ? ", all there already" : ", " + peersShare(last) + "% from peers");
  }

  private String line(Progress progress) {
    int percent = (int) (100L * progress.storedSegments() / Math.max(1, progress.totalSegments()));
    int filled = percent * WIDTH / 100;
    return String.format(
        Locale.ROOT,
        "[%s%s] %3d%%  %s of %s  %s/s  peers %d%%",
        "#".repeat(filled),
        "-".repeat(WIDTH - filled),
        percent,
        Units.showSize(progress.storedBytes()),
        Units.showSize(progress.expectedBytes()),
        Units.showSize(bytesPerSecond),
        peersShare(progress));
  }

  private static long peersShare(Progress progress) {
    long fetched = progress.httpBytes() + progress.p2pBytes();
    return Math.round(100.0 * progress.p2pBytes() / Math.max(1, fetched));
  }
}
