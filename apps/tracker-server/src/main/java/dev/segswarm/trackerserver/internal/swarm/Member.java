package dev.segswarm.trackerserver.internal.swarm;

import dev.segswarm.trackerserver.internal.protocol.Id;
import dev.segswarm.trackerserver.internal.protocol.Request;
import org.jspecify.annotations.Nullable;

/** One peer id in one swarm, owned by the socket that announced it. */
public final class Member {
  final Roster swarm;
  final Id infoHash;
  final Id id;

  /** The stream that its announces name, and the scope that this gave it. */
  final @Nullable String stream;

  final String scope;
  final Client client;
  long rank;
  long announcedAtMillis;
  boolean present = true;
  boolean confirmed;
  boolean offeredToSeeder;
  boolean completed;

  Member(Roster swarm, Request.Announce first, String scope, Client client, long rank) {
    this.swarm = swarm;
    infoHash = first.infoHash().equals(swarm.id) ? swarm.id : first.infoHash();
    id = first.peerId();
    stream = first.stream();
    this.scope = scope;
    this.client = client;
    this.rank = rank;
  }

  /** As the client knows its swarm. */
  public Id infoHash() {
    return infoHash;
  }

  /** As the tracker knows it: see {@link Pass#swarmOf}. */
  public Id swarmId() {
    return swarm.id;
  }

  public Id id() {
    return id;
  }

  public Client client() {
    return client;
  }

  /** See {@link Rank}. */
  public long rank() {
    return rank;
  }

  /** False once the peer has left. */
  public boolean isPresent() {
    return present;
  }

  /** Whether the peer may take part in handshakes: no other node is known to hold its id. */
  public boolean isConfirmed() {
    return confirmed;
  }

  public void confirm() {
    confirmed = true;
  }

  boolean isSeeder() {
    return Rank.isSeeder(rank);
  }
}
