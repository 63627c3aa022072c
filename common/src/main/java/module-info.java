/** Small helpers that segswarm's modules share. It has no API. */
@SuppressWarnings("module") // The modules that it exports to are built after it.
module dev.segswarm.common {
  requires static org.jspecify;

  exports dev.segswarm.common.internal to
      dev.segswarm.trackerclient,
      dev.segswarm.transport,
      dev.segswarm.manifest,
      dev.segswarm.trackerserver,
      dev.segswarm.core,
      dev.segswarm.player,
      dev.segswarm.web,
      dev.segswarm.gateway,
      dev.segswarm.demo,
      dev.segswarm.cli;
}
