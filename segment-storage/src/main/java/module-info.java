/** Stores for segments, in memory and on disk. */
@SuppressWarnings("module") // The modules that it exports to are built after it.
module dev.segswarm.storage {
  requires static org.jspecify;
  requires com.github.benmanes.caffeine;
  requires org.slf4j;

  exports dev.segswarm.storage;
  exports dev.segswarm.storage.internal to
      dev.segswarm.player,
      dev.segswarm.cli;
}
