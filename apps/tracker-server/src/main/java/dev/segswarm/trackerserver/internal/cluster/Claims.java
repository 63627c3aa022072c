package dev.segswarm.trackerserver.internal.cluster;

import dev.segswarm.trackerserver.internal.protocol.Id;
import dev.segswarm.trackerserver.internal.protocol.Slice;
import dev.segswarm.trackerserver.internal.swarm.Member;
import dev.segswarm.trackerserver.internal.swarm.Rosters;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Settles a peer id that two nodes want. As on a lone node, it changes hands only if its owner is
 * dead: the socket fails a ping, or its whole node is gone or silent.
 */
final class Claims {
  private static final Slice NO_MESSAGE = Slice.of(new byte[0]);

  private record Claim(Id infoHash, Id peerId) {}

  private record Inquiry(List<Consumer<Boolean>> waiting, Future<?> timeout) {}

  private final Rosters swarms;
  private final Outbox outbox;
  private final ScheduledExecutorService loop;
  private final Duration patience;
  private final Map<NodeId, Map<Claim, Inquiry>> byOwner = new HashMap<>();

  Claims(Rosters swarms, Outbox outbox, ScheduledExecutorService loop, Duration patience) {
    this.swarms = swarms;
    this.outbox = outbox;
    this.loop = loop;
    this.patience = patience;
  }

  /** Asks another node whether its peer of this member's id is alive. */
  void ask(NodeId owner, Member claimant, Consumer<Boolean> alive) {
    byOwner
        .computeIfAbsent(owner.process(), any -> new HashMap<>())
        .computeIfAbsent(new Claim(claimant.swarmId(), claimant.id()), c -> inquire(owner, c))
        .waiting()
        .add(alive);
  }

  void onLetter(Letter letter) {
    var claim = new Claim(letter.infoHash(), letter.to());
    if (letter.kind() != Letter.Kind.CLAIM) {
      settle(letter.sender(), claim, letter.kind() == Letter.Kind.ALIVE);
      return;
    }
    Consumer<Boolean> reply =
        alive -> post(letter.sender(), alive ? Letter.Kind.ALIVE : Letter.Kind.GONE, claim);
    Member member = swarms.find(claim.infoHash(), claim.peerId());
    if (member == null) {
      reply.accept(false);
    } else {
      member.client().probe(reply);
    }
  }

  void onNodeGone(NodeId node) {
    List.copyOf(byOwner.getOrDefault(node.process(), Map.of()).keySet())
        .forEach(claim -> settle(node, claim, false));
  }

  private Inquiry inquire(NodeId owner, Claim claim) {
    post(owner, Letter.Kind.CLAIM, claim);
    return new Inquiry(
        new ArrayList<>(),
        loop.schedule(
            () -> settle(owner, claim, false), patience.toMillis(), TimeUnit.MILLISECONDS));
  }

  private void post(NodeId node, Letter.Kind kind, Claim claim) {
    outbox.post(node, kind, claim.infoHash(), claim.peerId(), claim.peerId(), NO_MESSAGE);
  }

  private void settle(NodeId owner, Claim claim, boolean alive) {
    Map<Claim, Inquiry> inquiries = byOwner.get(owner.process());
    if (inquiries == null) {
      return;
    }
    Inquiry inquiry = inquiries.remove(claim);
    if (inquiries.isEmpty()) {
      byOwner.remove(owner.process());
    }
    if (inquiry != null) {
      inquiry.timeout().cancel(false);
      inquiry.waiting().forEach(waiter -> waiter.accept(alive));
    }
  }
}
