/** Streams for Java players, the seeder and the offline library. */
@SuppressWarnings("module") // The modules that it exports to are built after it.
module dev.segswarm.player {
  requires static org.jspecify;
  requires transitive dev.segswarm.core;
  requires dev.segswarm.common;
  requires dev.segswarm.manifest;
  requires org.slf4j;

  exports dev.segswarm.player;
  exports dev.segswarm.player.offline;
  exports dev.segswarm.player.internal to
      dev.segswarm.web,
      dev.segswarm.gateway,
      dev.segswarm.cli;
}
