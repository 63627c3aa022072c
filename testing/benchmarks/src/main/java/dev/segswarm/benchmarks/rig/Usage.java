package dev.segswarm.benchmarks.rig;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;

/** What a process uses of the machine, as Linux counts it, native threads and memory included. */
public record Usage(long residentBytes, long peakBytes, long threads, long files, Duration cpu) {
  public static Usage of(ProcessHandle process) throws IOException {
    Path folder = Path.of("/proc", String.valueOf(process.pid()));
    String status = Files.readString(folder.resolve("status"));
    try (Stream<Path> files = Files.list(folder.resolve("fd"))) {
      return new Usage(
          field(status, "VmRSS") * 1024,
          field(status, "VmHWM") * 1024,
          field(status, "Threads"),
          files.count(),
          process.info().totalCpuDuration().orElseThrow());
    }
  }

  private static long field(String status, String name) {
    return Long.parseLong(status.replaceFirst("(?s).*\n" + name + ":\\s*(\\d+).*", "$1"));
  }
}
