package dev.segswarm.trackerserver.internal.net;

import java.time.Duration;

/**
 * How long a node waits for its clients.
 *
 * @param handshake from accepting a connection to the end of its HTTP request
 * @param idle silence before a ping; under the 60 s after which common proxies hang up
 * @param dead silence before a pinged socket is dropped
 * @param probe for a pong, when another socket claims the peer id
 * @param sweep between checks of all sockets
 */
public record SocketTiming(
    Duration handshake, Duration idle, Duration dead, Duration probe, Duration sweep) {
  public static final SocketTiming DEFAULT =
      new SocketTiming(
          Duration.ofSeconds(15),
          Duration.ofSeconds(40),
          Duration.ofSeconds(60),
          Duration.ofSeconds(5),
          Duration.ofSeconds(5));
}
