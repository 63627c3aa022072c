/** The loader and its node. */
@SuppressWarnings("module") // The modules that it exports to are built after it.
module dev.segswarm.core {
  requires static org.jspecify;
  requires transitive dev.segswarm.storage;
  requires transitive dev.segswarm.transport;
  requires transitive java.net.http;
  requires dev.segswarm.common;
  requires dev.segswarm.trackerclient;
  requires org.slf4j;
  requires org.apache.httpcomponents.client5.httpclient5;
  requires org.apache.httpcomponents.core5.httpcore5;

  // HttpClient has no descriptor in which to ask for these.
  requires java.naming;
  requires java.security.jgss;
  requires jdk.net;

  // Java 17 keeps Ed25519 and the curves of TLS in a module of their own.
  requires jdk.crypto.ec;

  exports dev.segswarm.core;
  exports dev.segswarm.core.internal to
      dev.segswarm.player,
      dev.segswarm.web,
      dev.segswarm.gateway,
      dev.segswarm.demo,
      dev.segswarm.cli;
  exports dev.segswarm.core.internal.sim to
      dev.segswarm.demo;
  exports dev.segswarm.core.internal.swarm to
      dev.segswarm.web;
}
