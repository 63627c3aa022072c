package dev.segswarm.acceptance.support;

import java.nio.file.Files;
import java.nio.file.Path;

/** Places in the checkout. */
public final class Project {
  public static final Path ROOT = Path.of(System.getProperty("segswarm.root"));
  public static final Path ACCEPTANCE = ROOT.resolve("testing/acceptance");

  private Project() {}

  public static Path nodeModules() {
    Path folder = ACCEPTANCE.resolve("node_modules");
    if (!Files.isDirectory(folder)) {
      throw new IllegalStateException(folder + " is missing; run scripts/install-players");
    }
    return folder;
  }
}
