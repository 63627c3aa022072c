package dev.segswarm.trackerserver.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Loads some files again when they have changed. It polls, because change events miss the swapped
 * symbolic links of certbot and Kubernetes.
 */
final class Reloader {
  private static final Logger LOG = LoggerFactory.getLogger(Reloader.class);

  /** Reading may have failed for a passing reason, such as a lack of file descriptors. */
  private static final int POLLS_BETWEEN_RETRIES = 10;

  /** Reads the files and puts them to use, or throws and changes nothing. */
  interface Load {
    void run() throws IOException;
  }

  private final List<Path> files;
  private final Load load;
  private List<String> seen;
  private List<String> loaded;
  private List<String> refused = List.of();
  private int pollsToRetry;
  private volatile boolean failing;

  /** Loads for the first time. */
  Reloader(List<Path> files, Load load) throws IOException {
    this.files = files;
    this.load = load;
    seen = versions();
    loaded = seen;
    load.run();
  }

  /** A change counts once it is the same on two polls, so a half-written file is never used. */
  void poll() {
    List<String> current = versions();
    boolean settled = current.equals(seen);
    seen = current;
    if (current.equals(loaded)) {
      failing = false;
    } else if (settled && (!current.equals(refused) || --pollsToRetry <= 0)) {
      reload(current);
    }
  }

  /** Whether the files as they are now could not be loaded. Any thread may ask. */
  boolean isFailing() {
    return failing;
  }

  private void reload(List<String> current) {
    try {
      load.run();
      loaded = current;
      failing = false;
      LOG.info("Reloaded {}", files.get(0));
    } catch (IOException | RuntimeException e) {
      if (!current.equals(refused)) {
        LOG.warn("{}. The previous version stays in use.", e.getMessage());
      }
      refused = current;
      failing = true;
      pollsToRetry = POLLS_BETWEEN_RETRIES;
    }
  }

  private List<String> versions() {
    return files.stream().map(Reloader::version).toList();
  }

  private static String version(Path file) {
    try {
      var attributes = Files.readAttributes(file, BasicFileAttributes.class);
      return attributes.lastModifiedTime()
          + (" " + attributes.size() + " " + attributes.fileKey() + " " + Files.isReadable(file));
    } catch (IOException missing) {
      return "";
    }
  }
}
