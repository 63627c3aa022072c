package dev.segswarm.trackerserver.internal.swarm;

import dev.segswarm.trackerserver.internal.protocol.Counts;
import dev.segswarm.trackerserver.internal.protocol.Id;
import dev.segswarm.trackerserver.internal.protocol.MessageWriter;
import dev.segswarm.trackerserver.internal.protocol.Request;
import dev.segswarm.trackerserver.internal.protocol.Slice;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Sends each kind of message to this node's clients, and counts it. */
public record MessageSender(MessageWriter writer, Counter.Values counters) {
  public void reply(Client client, Request.Announce announce, Counts counts) {
    client.send(writer.reply(announce, counts));
  }

  public void offer(Member to, Slice message) {
    if (to.client.relay(message)) {
      counters.add(Counter.OFFERS);
      // A seeder answers every newcomer, which is no fault of its own.
      to.client.allow(1);
    }
  }

  public void answer(Member to, Slice message) {
    if (to.client.relay(message)) {
      counters.add(Counter.ANSWERS);
    }
  }

  public void scrape(Client client, Map<Id, Counts> swarms) {
    counters.add(Counter.SCRAPES);
    client.send(writer.scrape(swarms));
  }

  public void refuse(Client client, @Nullable Id infoHash, String reason) {
    counters.add(Counter.REFUSED_MESSAGES);
    client.send(writer.refusal(infoHash, reason));
  }

  public void refuseTakenId(Client client, Id infoHash) {
    refuse(client, infoHash, "this peer_id is in use on another socket");
  }
}
