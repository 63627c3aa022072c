/** Swarms for tests, and the simulator. */
module dev.segswarm.demo {
  requires static org.jspecify;
  requires transitive dev.segswarm.player;
  requires dev.segswarm.common;
  requires dev.segswarm.trackerserver;
  requires jdk.httpserver;

  exports dev.segswarm.demo;
  exports dev.segswarm.demo.simulation;
}
