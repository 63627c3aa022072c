package dev.segswarm.storage;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

/** With memory for some of the segments, so that reads come from both places. */
class DiskStorageWithMemoryTest extends SegmentStorageContract {
  @TempDir Path folder;

  @Override
  SegmentStorage open(long maxBytes) throws IOException {
    return DiskStorage.builder(folder).maxBytes(maxBytes).memoryBytes(maxBytes / 2).open();
  }
}
