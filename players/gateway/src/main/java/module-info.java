/** The local HTTP server for any player, and a node's metrics. */
// It exports to a module that is built after it, and Micrometer is an automatic module.
@SuppressWarnings({"module", "requires-transitive-automatic"})
module dev.segswarm.gateway {
  requires static org.jspecify;
  requires transitive dev.segswarm.player;
  requires transitive micrometer.core;
  requires dev.segswarm.common;
  requires dev.segswarm.manifest;
  requires dev.segswarm.trackerclient;
  requires io.netty.buffer;
  requires io.netty.codec;
  requires io.netty.codec.http;
  requires io.netty.common;
  requires io.netty.transport;
  requires micrometer.registry.prometheus;
  requires org.slf4j;

  // Micrometer has no descriptor in which to ask for this.
  requires jdk.management;

  exports dev.segswarm.gateway;
  exports dev.segswarm.gateway.internal.dashboard to
      dev.segswarm.cli;
}
