/** The tracker. */
module dev.segswarm.trackerserver {
  requires static org.jspecify;
  requires dev.segswarm.common;
  requires com.nimbusds.jose.jwt;
  requires io.netty.buffer;
  requires io.netty.codec;
  requires io.netty.codec.http;
  requires io.netty.common;
  requires io.netty.handler;
  requires io.netty.transport;
  requires io.netty.transport.classes.epoll;
  requires org.slf4j;

  // Only a cluster needs it.
  requires static lettuce.core;

  exports dev.segswarm.trackerserver;
}
