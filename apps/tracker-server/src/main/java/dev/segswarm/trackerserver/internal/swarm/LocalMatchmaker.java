package dev.segswarm.trackerserver.internal.swarm;

import dev.segswarm.trackerserver.internal.protocol.Counts;
import dev.segswarm.trackerserver.internal.protocol.Id;
import dev.segswarm.trackerserver.internal.protocol.Request;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.UnaryOperator;

/** Matches the peers of this node with each other. */
public final class LocalMatchmaker implements Matchmaker {
  private final Rosters swarms;
  private final MessageSender sender;

  public LocalMatchmaker(Rosters swarms, MessageSender sender) {
    this.swarms = swarms;
    this.sender = sender;
  }

  @Override
  public void announce(Member member, Request.Announce announce, boolean completes) {
    member.confirm();
    sender.reply(member.client, announce, member.swarm.counts());
    List<Member> chosen = swarms.match(member, announce.offers().size());
    for (int i = 0; i < chosen.size(); i++) {
      sender.offer(chosen.get(i), sender.writer().offer(announce, announce.offers().get(i)));
    }
  }

  /** The offerer has left, which is too common to be worth a refusal. */
  @Override
  public void forward(Client client, Id swarmId, Request.Answer answer) {}

  @Override
  public void left(Member member) {}

  @Override
  public void farewell(Client client, Id swarmId, Request.Announce announce) {
    sender.reply(client, announce, swarms.counts(swarmId));
  }

  @Override
  public void scrape(Client client, List<Id> infoHashes, UnaryOperator<Id> swarmOf) {
    var counts = new LinkedHashMap<Id, Counts>();
    infoHashes.forEach(infoHash -> counts.put(infoHash, swarms.counts(swarmOf.apply(infoHash))));
    sender.scrape(client, counts);
  }
}
