package dev.segswarm.benchmarks.rig;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** A folder with room for so many bytes, which is deleted at the end, even after Ctrl-C. */
public final class Scratch implements AutoCloseable {
  private static final long SPARE_BYTES = 3_000_000_000L;

  public final Path path;
  private final Thread hook = new Thread(this::delete);

  public Scratch(long bytes) throws IOException {
    Path parent =
        Files.createDirectories(Path.of(System.getProperty("segswarm.root", "."), "target"));
    if (Files.getFileStore(parent).getUsableSpace() < bytes + SPARE_BYTES) {
      throw new IOException(parent + " needs " + (bytes + SPARE_BYTES) / 1_000_000 + " MB free");
    }
    path = Files.createTempDirectory(parent, "benchmark");
    Runtime.getRuntime().addShutdownHook(hook);
  }

  @Override
  public void close() {
    delete();
    Runtime.getRuntime().removeShutdownHook(hook);
  }

  private synchronized void delete() {
    for (ProcessHandle writer : ProcessHandle.current().children().toList()) {
      writer.destroyForcibly();
      writer.onExit().join();
    }
    try {
      deleteTree(path);
    } catch (IOException e) {
      System.err.println("Delete " + path + " by hand: " + e);
    }
  }

  /** Deletes a folder with all that is in it, if it is there. */
  public static void deleteTree(Path folder) throws IOException {
    if (Files.exists(folder)) {
      try (Stream<Path> all = Files.walk(folder)) {
        for (Path each : all.sorted(Comparator.reverseOrder()).toList()) {
          Files.deleteIfExists(each);
        }
      }
    }
  }
}
