package dev.segswarm.trackerserver.internal.swarm;

import dev.segswarm.trackerserver.internal.protocol.Id;
import dev.segswarm.trackerserver.internal.protocol.Request;
import java.util.List;
import java.util.function.UnaryOperator;

/** The work whose reach differs between a lone node and a cluster. Requests are only lent. */
public interface Matchmaker {
  /**
   * Replies to a member's announce and hands out its offers.
   *
   * @param completes whether this is the member's first report of a finished download
   */
  void announce(Member member, Request.Announce announce, boolean completes);

  /** Passes on an answer for a peer that is not on this node. */
  void forward(Client client, Id swarmId, Request.Answer answer);

  /** A member has been removed from this node's swarms. */
  void left(Member member);

  /** Replies to a peer that has stopped. */
  void farewell(Client client, Id swarmId, Request.Announce announce);

  void scrape(Client client, List<Id> infoHashes, UnaryOperator<Id> swarmOf);
}
