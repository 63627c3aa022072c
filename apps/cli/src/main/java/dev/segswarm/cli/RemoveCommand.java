package dev.segswarm.cli;

import dev.segswarm.player.offline.OfflineLibrary;
import dev.segswarm.storage.internal.StoreFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Deletes titles from a store. */
@Command(
    name = "remove",
    description = "Delete offline titles from a store.",
    footer = {
      "",
      "Examples:",
      "  segswarm remove 3f9c2a1b7d40 --store films",
      "  segswarm remove --all --store films"
    })
@SuppressWarnings("NullAway.Init")
final class RemoveCommand implements Callable<Integer> {
  @Parameters(paramLabel = "ID", arity = "0..*", description = "As 'segswarm list' shows it.")
  private List<String> ids = new ArrayList<>();

  @Option(names = "--store", paramLabel = "DIR", required = true, description = "The store.")
  private Path folder;

  @Option(names = "--all", description = "Delete every title, and every unfinished download.")
  private boolean all;

  @Override
  public Integer call() throws IOException {
    if (all != ids.isEmpty()) {
      throw new IllegalArgumentException("name either the titles to remove, or --all");
    }
    if (!Files.exists(folder)) {
      throw new NoSuchFileException(folder.toString());
    }
    // Opening it for writing would make a store of it.
    if (!StoreFolder.isStore(folder)) {
      throw new IOException(folder + " is no store");
    }
    List<String> unknown = new ArrayList<>();
    try (OfflineLibrary library = OfflineLibrary.open(folder)) {
      if (all) {
        library.deleteAll();
      }
      for (String id : ids.stream().distinct().toList()) {
        if (!library.remove(id)) {
          unknown.add(id);
        }
      }
    }
    if (!unknown.isEmpty()) {
      throw StoreOptions.noSuchTitle(String.join("', '", unknown), folder);
    }
    return 0;
  }
}
