package dev.segswarm.trackerserver.internal.cluster;

import dev.segswarm.trackerserver.internal.board.Board;
import dev.segswarm.trackerserver.internal.net.Batches;
import dev.segswarm.trackerserver.internal.net.Failures;
import dev.segswarm.trackerserver.internal.net.StatusPages.Gauge;
import dev.segswarm.trackerserver.internal.protocol.Counts;
import dev.segswarm.trackerserver.internal.protocol.Id;
import dev.segswarm.trackerserver.internal.protocol.Request;
import dev.segswarm.trackerserver.internal.protocol.Slice;
import dev.segswarm.trackerserver.internal.swarm.Client;
import dev.segswarm.trackerserver.internal.swarm.LocalMatchmaker;
import dev.segswarm.trackerserver.internal.swarm.Matchmaker;
import dev.segswarm.trackerserver.internal.swarm.Member;
import dev.segswarm.trackerserver.internal.swarm.MessageSender;
import dev.segswarm.trackerserver.internal.swarm.Rosters;
import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Matches peers through Redis, and within this node while Redis is away or behind. */
public final class ClusterMatchmaker implements Matchmaker {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterMatchmaker.class);

  /** Past this many unanswered commands, more would only wait until they timed out. */
  private static final int MAX_IN_FLIGHT = 8192;

  /** Registering a whole node again must leave room for live announces. */
  private static final int CATCH_UP_AT_A_TIME = 64;

  private final Rosters swarms;
  private final MessageSender sender;
  private final LocalMatchmaker local;
  private final Registry registry;
  private final Presence presence;
  private final Outbox outbox;
  private final Claims claims;
  private final Routes routes = new Routes();

  /** Members that Redis has not heard of in this epoch. */
  private final Set<Member> unregistered = new LinkedHashSet<>();

  private int catchingUp;

  /** The epoch's count of refused writes at the last heartbeat. */
  private long refusedAtBeat;

  private boolean full;

  /**
   * @param peerTimeout how long a peer may go without announcing
   * @param probe how long a node waits for a socket whose peer id is claimed
   */
  public ClusterMatchmaker(
      RedisSettings settings,
      Duration peerTimeout,
      Duration probe,
      Rosters swarms,
      MessageSender sender,
      EventLoop loop,
      Batches batches,
      Failures failures) {
    this.swarms = swarms;
    this.sender = sender;
    local = new LocalMatchmaker(swarms, sender);
    registry = new Registry(peerTimeout.multipliedBy(2), new SplittableRandom());
    presence = new Presence(settings, loop, failures, sender.counters(), new ClusterEvents());
    outbox = new Outbox(presence, batches, this::onNobodyListens);
    claims = new Claims(swarms, outbox, loop, probe.plus(settings.timeout()));
  }

  /** Blocks, so it is not for the event loop. */
  public void start() {
    presence.start();
  }

  /** Blocks, so it is not for the event loop. */
  public void stop() {
    presence.stop();
  }

  public Board board() {
    return new RedisBoard(this::usableEpoch);
  }

  public List<Gauge> gauges() {
    return presence.gauges();
  }

  /** What keeps this node from acting as part of the cluster, if anything does. */
  public Optional<String> impairment() {
    if (presence.epoch() == null) {
      return Optional.of("redis: it is away, so this node matches only its own peers");
    }
    return full
        ? Optional.of("redis: it is full, so new peers meet only those of their own node")
        : Optional.empty();
  }

  @Override
  public void announce(Member member, Request.Announce announce, boolean completes) {
    new Registration(member, announce.copy(), completes).attempt(null);
  }

  @Override
  public void forward(Client client, Id swarmId, Request.Answer answer) {
    Id to = answer.toPeerId();
    Id from = answer.peerId();
    Slice message = sender.writer().answer(answer);
    NodeId known = routes.find(swarmId, to);
    Epoch epoch = usableEpoch();
    if (known != null) {
      outbox.post(known, Letter.Kind.ANSWER, swarmId, to, from, message);
    } else if (epoch != null) {
      Slice copy = message.copy();
      client.hold(copy.length());
      registry.locate(
          epoch,
          swarmId,
          to,
          node -> {
            client.hold(-copy.length());
            if (node != null) {
              outbox.post(node, Letter.Kind.ANSWER, swarmId, to, from, copy);
            }
          });
    }
  }

  @Override
  public void left(Member member) {
    unregistered.remove(member);
    Epoch epoch = presence.epoch();
    if (epoch != null) {
      registry.leave(epoch, member);
      if (!swarms.contains(member.swarmId())) {
        epoch.unlistSwarm(member.swarmId());
      }
    }
  }

  @Override
  public void farewell(Client client, Id swarmId, Request.Announce announce) {
    Request.Announce kept = announce.withoutOffers();
    count(swarmId, counts -> sender.reply(client, kept, counts));
  }

  @Override
  public void scrape(Client client, List<Id> infoHashes, UnaryOperator<Id> swarmOf) {
    Set<Id> distinct = new LinkedHashSet<>(infoHashes);
    Map<Id, Counts> found = new LinkedHashMap<>();
    if (distinct.isEmpty()) {
      sender.scrape(client, found);
    }
    for (Id infoHash : distinct) {
      count(
          swarmOf.apply(infoHash),
          counts -> {
            found.put(infoHash, counts);
            if (found.size() == distinct.size()) {
              sender.scrape(client, found);
            }
          });
    }
  }

  private void count(Id infoHash, Consumer<Counts> then) {
    Epoch epoch = usableEpoch();
    if (epoch == null) {
      then.accept(swarms.counts(infoHash));
    } else {
      registry.count(
          epoch,
          infoHash,
          counts -> then.accept(counts == null ? swarms.counts(infoHash) : counts));
    }
  }

  private @Nullable Epoch usableEpoch() {
    Epoch epoch = presence.epoch();
    return epoch != null && epoch.inFlight() < MAX_IN_FLIGHT ? epoch : null;
  }

  private void onNobodyListens(NodeId node) {
    claims.onNodeGone(node);
  }

  private void catchUp() {
    Epoch epoch = presence.epoch();
    // After a refusal, the next heartbeat tries again.
    if (epoch == null || epoch.refusedWrites() > refusedAtBeat) {
      return;
    }
    while (catchingUp < CATCH_UP_AT_A_TIME && !unregistered.isEmpty() && usableEpoch() != null) {
      Member member = unregistered.iterator().next();
      unregistered.remove(member);
      new Registration(member, null, false).attempt(null);
    }
  }

  /** Puts one member in Redis, for its announce or, without one, to catch up. */
  private final class Registration {
    private final Member member;
    private final Request.@Nullable Announce announce;
    private final boolean completes;
    private final int weight;

    Registration(Member member, Request.@Nullable Announce announce, boolean completes) {
      this.member = member;
      this.announce = announce;
      this.completes = completes;
      weight = announce == null ? 0 : announce.weight();
    }

    void attempt(@Nullable NodeId ousted) {
      Epoch epoch = usableEpoch();
      if (epoch == null) {
        fallBack();
        return;
      }
      int offers = announce == null ? 0 : announce.offers().size();
      int slots = announce == null ? 1 : 0;
      catchingUp += slots;
      member.client().hold(weight);
      registry.announce(
          epoch,
          member,
          offers,
          completes,
          ousted,
          outcome -> {
            catchingUp -= slots;
            member.client().hold(-weight);
            onOutcome(epoch.id(), outcome);
            catchUp();
          });
    }

    private void onOutcome(NodeId self, Registry.@Nullable Outcome outcome) {
      if (!member.isPresent()) {
        return;
      }
      if (outcome instanceof Registry.Registered registered) {
        member.confirm();
        if (announce != null) {
          handOut(self, announce, registered);
        }
      } else if (outcome instanceof Registry.Taken taken) {
        member.client().hold(weight);
        claims.ask(taken.owner(), member, alive -> onVerdict(taken.owner(), alive));
      } else {
        fallBack();
      }
    }

    private void onVerdict(NodeId owner, boolean alive) {
      member.client().hold(-weight);
      if (!member.isPresent()) {
        return;
      }
      if (alive) {
        swarms.remove(member);
        left(member);
        sender.refuseTakenId(member.client(), member.infoHash());
      } else {
        attempt(owner);
      }
    }

    private void handOut(NodeId self, Request.Announce from, Registry.Registered registered) {
      sender.reply(member.client(), from, registered.counts());
      for (int i = 0; i < registered.matches().size(); i++) {
        Registry.Peer peer = registered.matches().get(i);
        Slice offer = sender.writer().offer(from, from.offers().get(i));
        if (!peer.node().sameProcess(self)) {
          outbox.post(
              peer.node(), Letter.Kind.OFFER, member.swarmId(), peer.id(), member.id(), offer);
          continue;
        }
        Member neighbour = swarms.find(member.swarmId(), peer.id());
        if (neighbour != null) {
          sender.offer(neighbour, offer);
        }
      }
    }

    private void fallBack() {
      unregistered.add(member);
      if (announce != null) {
        local.announce(member, announce, completes);
      }
    }
  }

  private final class ClusterEvents implements Presence.Listener {
    @Override
    public void onJoined() {
      unregistered.addAll(swarms.members());
      catchUp();
    }

    @Override
    public void onMail(byte[] mail) {
      Letter.readAll(mail).forEach(this::onLetter);
    }

    @Override
    public void onBeat(Epoch epoch) {
      boolean refusing = epoch.refusedWrites() > refusedAtBeat;
      if (refusing && !full) {
        LOG.warn("Redis is full. New peers are matched within this node until it has room.");
      } else if (full && !refusing) {
        LOG.info("Redis has room again");
      }
      full = refusing;
      refusedAtBeat = epoch.refusedWrites();
      catchUp();
    }

    @Override
    public int peerCount() {
      return swarms.peerCount();
    }

    private void onLetter(Letter letter) {
      Member to = swarms.find(letter.infoHash(), letter.to());
      if (letter.kind() != Letter.Kind.OFFER && letter.kind() != Letter.Kind.ANSWER) {
        claims.onLetter(letter);
      } else if (to != null && letter.kind() == Letter.Kind.OFFER) {
        routes.remember(letter.infoHash(), letter.from(), letter.sender());
        sender.offer(to, letter.message());
      } else if (to != null && to.isConfirmed()) {
        sender.answer(to, letter.message());
      }
    }
  }
}
