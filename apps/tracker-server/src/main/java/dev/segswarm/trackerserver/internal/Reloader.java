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

  /** Reads the files and puts them to use, or throws and changes nothing. */
  interface Load {
    void run() throws IOException;
  }

  private final List<Path> files;
  private final Load load;
  private List<String> seen;
  private List<String> loaded;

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
    if (current.equals(seen) && !current.equals(loaded)) {
      loaded = current;
      try {
        load.run();
        LOG.info("Reloaded {}", files.get(0));
      } catch (IOException | RuntimeException e) {
        LOG.warn("{}. The previous version stays in use.", e.getMessage());
      }
    }
    seen = current;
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
