package dev.segswarm.gateway.internal.http;

import java.time.Duration;

/**
 * What clients together may take of a server.
 *
 * @param heldBytes the most that all responses together hold for clients that have yet to read it
 * @param stall how long a client may read nothing of a response before it is disconnected
 * @param grace how long a connection may stand still before a new one may take its place
 */
record ServerLimits(int connections, long heldBytes, Duration stall, Duration grace) {
  /**
   * The cache takes up to a third of the heap, and segments in transit need room too, so responses
   * get an eighth. A minute's stall is what nginx allows, so players are known to recover from it.
   */
  static ServerLimits of(int connections) {
    return new ServerLimits(
        connections,
        Runtime.getRuntime().maxMemory() / 8,
        Duration.ofMinutes(1),
        Duration.ofSeconds(5));
  }
}
