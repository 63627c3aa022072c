package dev.segswarm.trackerserver.internal.swarm;

import dev.segswarm.trackerserver.internal.protocol.Counts;
import dev.segswarm.trackerserver.internal.protocol.Id;
import dev.segswarm.trackerserver.internal.protocol.Request;
import java.util.LinkedHashMap;
import java.util.List;

/** Matches the peers of this node with each other. */
public final class LocalMatchmaker implements Matchmaker {
  private final Swarms swarms;
  private final Delivery delivery;

  public LocalMatchmaker(Swarms swarms, Delivery delivery) {
    this.swarms = swarms;
    this.delivery = delivery;
  }

  @Override
  public void announce(Member member, Request.Announce announce, boolean completes) {
    member.confirm();
    delivery.reply(member.client, announce, member.swarm.counts());
    List<Member> chosen = swarms.match(member, announce.offers().size());
    for (int i = 0; i < chosen.size(); i++) {
      delivery.offer(chosen.get(i), delivery.writer().offer(announce, announce.offers().get(i)));
    }
  }

  /** The offerer has left, which is too common to be worth a refusal. */
  @Override
  public void forward(Client client, Request.Answer answer) {}

  @Override
  public void left(Member member) {}

  @Override
  public void farewell(Client client, Request.Announce announce) {
    delivery.reply(client, announce, swarms.counts(announce.infoHash()));
  }

  @Override
  public void scrape(Client client, List<Id> infoHashes) {
    var counts = new LinkedHashMap<Id, Counts>();
    infoHashes.forEach(infoHash -> counts.put(infoHash, swarms.counts(infoHash)));
    delivery.scrape(client, counts);
  }
}
