package dev.segswarm.gateway.internal.http;

import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A server's connections, held to its {@link ServerLimits}. When memory or connections run out, the
 * client that has stood still longest gives way. Only the I/O thread may touch it.
 */
final class OpenConnections {
  /** What is known of one connection. */
  interface Client {
    /** For how long it has read nothing of what waits for it; 0 if nothing waits. */
    long stalledNanos();

    /** For how long it has had no request open; 0 if it has one. */
    long idleNanos();

    boolean holdsBytes();

    /** Closes the connection, and releases at once what its response holds. */
    void drop();
  }

  private static final Logger LOG = LoggerFactory.getLogger(OpenConnections.class);
  private static final long IDLE_NANOS = TimeUnit.MINUTES.toNanos(2);

  private final ServerLimits limits;
  private final HeldBytes held;
  private final Set<Client> admitted = new LinkedHashSet<>();

  OpenConnections(ServerLimits limits) {
    this.limits = limits;
    held = new HeldBytes(limits.heldBytes());
  }

  int limit() {
    return limits.connections();
  }

  UnsentBody newBody() {
    return new UnsentBody(held);
  }

  /** False if there is no room for it. */
  boolean admit(Client client) {
    if (admitted.size() >= limits.connections()) {
      ToLongFunction<Client> still = each -> Math.max(each.stalledNanos(), each.idleNanos());
      Client stillest = Collections.max(admitted, Comparator.comparingLong(still));
      if (still.applyAsLong(stillest) <= limits.grace().toNanos()) {
        return false;
      }
      drop(stillest, "another needs its place");
    }
    return admitted.add(client);
  }

  void remove(Client client) {
    admitted.remove(client);
  }

  /**
   * Brings the held bytes back under their limit. A lone response may exceed it, so that a segment
   * of any size plays.
   */
  void shed() {
    while (held.isOverLimit()) {
      List<Client> holders = admitted.stream().filter(Client::holdsBytes).toList();
      if (holders.size() < 2) {
        return;
      }
      drop(
          Collections.max(holders, Comparator.comparingLong(Client::stalledNanos)),
          "responses hold too much memory");
    }
  }

  /** Closes connections that have been stalled or idle for too long. */
  void sweep() {
    for (Client client : List.copyOf(admitted)) {
      if (client.stalledNanos() > limits.stall().toNanos()) {
        drop(client, "it has stopped reading");
      } else if (client.idleNanos() > IDLE_NANOS) {
        drop(client, "it is idle");
      }
    }
  }

  private void drop(Client client, String reason) {
    LOG.debug("Closing a player's connection, as {}", reason);
    admitted.remove(client);
    client.drop();
  }
}
