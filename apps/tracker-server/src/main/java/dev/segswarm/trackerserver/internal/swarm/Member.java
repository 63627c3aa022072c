package dev.segswarm.trackerserver.internal.swarm;

import dev.segswarm.trackerserver.internal.protocol.Id;

/** One peer id in one swarm, owned by the socket that announced it. */
public final class Member {
  final Roster swarm;
  final Id id;
  final Client client;
  long rank;
  long announcedAtMillis;
  boolean present = true;
  boolean confirmed;
  boolean offeredToSeeder;
  boolean completed;

  Member(Roster swarm, Id id, Client client, long rank) {
    this.swarm = swarm;
    this.id = id;
    this.client = client;
    this.rank = rank;
  }

  public Id infoHash() {
    return swarm.infoHash;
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
