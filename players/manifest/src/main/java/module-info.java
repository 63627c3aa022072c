/** Readers of HLS, DASH and Smooth Streaming. It has no API. */
@SuppressWarnings("module") // The modules that it exports to are built after it.
module dev.segswarm.manifest {
  requires static org.jspecify;
  requires dev.segswarm.common;

  exports dev.segswarm.manifest.internal to
      dev.segswarm.player,
      dev.segswarm.cli;
  exports dev.segswarm.manifest.internal.model to
      dev.segswarm.player,
      dev.segswarm.gateway,
      dev.segswarm.cli;
}
