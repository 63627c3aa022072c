package dev.segswarm.core.internal.discovery;

import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.discovery.AnnounceBudget.Need;
import dev.segswarm.core.internal.discovery.PeerTubeQuota.Use;
import dev.segswarm.trackerclient.internal.TrackerMessage;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import dev.segswarm.trackerclient.internal.TrackerRequest.Event;
import dev.segswarm.transport.Dialect;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One swarm on one tracker: when to announce, and the offers that await an answer. The first
 * announce only asks for the swarm's size, since an offer costs a native connection.
 */
final class Announcer {
  private static final long OFFER_LIFE = 15 * SECOND;
  private static final int MAX_PENDING_OFFERS = 30;

  /** In a large swarm most of a seeder's offers reach peers that it has, and stay unanswered. */
  private static final int MAX_PENDING_OFFERS_OF_SEEDER = 80;

  /** With more, two messages for each at once would pass a tracker's limit on their rate. */
  private static final int MOST_SWARMS_CLEARED = 250;

  private static final long SHORTEST_PAUSE = 2 * SECOND;
  private static final long LONGEST_PAUSE = 30 * SECOND;
  private static final long LONGEST_AFTER_REFUSAL = 5 * MINUTE;

  /** A viewer whose offers found nobody is behind a strict NAT, or among peers that are full. */
  private static final long LONGEST_SEARCH_PAUSE = 2 * MINUTE;

  private static final long SEEDER_POLL = 5 * SECOND;

  /** A seeder of many streams asks a tracker for at most ten counts a second. */
  private static final long POLL_PER_SWARM = SECOND / 10;

  /** With more swarms, each is counted less often than a resting one is looked at. */
  private static final int MOST_SWARMS_WITHOUT_REST = 100;

  /** So many offers from strangers suggest that the swarm has grown by a third. */
  private static final int OFFERS_THAT_AGE_THE_SIZE = 3;

  private final Discovery discovery;
  private final Membership membership;
  private final Tracker tracker;
  private final Dialect dialect;
  private final String infoHash;
  private final @Nullable PeerTubeQuota quota;
  private final Map<String, PeerConnection> pending = new LinkedHashMap<>();
  private final List<TrackerRequest.Offer> batch = new ArrayList<>();
  private final List<String> gathering = new ArrayList<>();
  private long interval = 2 * MINUTE;
  private long startedAt;
  private long announcedAt = Nanos.LONG_AGO;
  private long offeredAt = Nanos.LONG_AGO;
  private long pause = SHORTEST_PAUSE;
  private long refusedAt = Nanos.LONG_AGO;
  private long pauseAfterRefusal;
  private int size;
  private int otherSeeders;
  private int offersHeard;
  private boolean replied;
  private boolean refused;
  private boolean clearing;
  private boolean recount;
  private boolean startDue;

  Announcer(
      Discovery discovery, Membership membership, Tracker tracker, Dialect dialect, String hash) {
    this.discovery = discovery;
    this.membership = membership;
    this.tracker = tracker;
    this.dialect = dialect;
    this.infoHash = hash;
    this.quota = tracker.quotaOf(hash);
  }

  Dialect dialect() {
    return dialect;
  }

  /** The tracker's last count of the swarm, with us; 0 before its first reply. */
  int size() {
    return size;
  }

  boolean wasRefused() {
    return refused;
  }

  /** Whether the tracker may yet name peers that were here before us. */
  boolean isAsking() {
    boolean offersOut = !pending.isEmpty() && membership.known(dialect) < size - 1;
    boolean heard = may(Use.PRESENCE, discovery.loop.nanoTime()) || offersOut;
    return !tracker.isUnreachable() && !refused && heard && (!replied || offersOut);
  }

  void start() {
    startedAt = discovery.loop.nanoTime();
    replied = false;
    startDue = !mayAnnounce(Use.PRESENCE, startedAt);
    if (startDue) {
      return;
    }
    refused = false;
    offeredAt = Nanos.LONG_AGO;
    pause = SHORTEST_PAUSE;
    // bittorrent-tracker goes on writing to a peer's old socket, dead or not, until the peer stops.
    clearing = announcedAt != Nanos.LONG_AGO && tracker.swarmCount() <= MOST_SWARMS_CLEARED;
    if (clearing) {
      announce(Event.STOPPED, List.of());
    }
    announce(Event.STARTED, List.of());
  }

  /** Whether a refusal is the one that other trackers give to that stop. It comes once at most. */
  boolean expectsRefusal() {
    boolean expected = clearing;
    clearing = false;
    return expected;
  }

  /** The last link has ended. If the network is the cause, an announce will show it. */
  void onAlone() {
    recount = true;
  }

  /** Announces if it is time. Called twice a second. */
  void tick(long now) {
    if (!tracker.isConnected() || !gathering.isEmpty()) {
      return;
    }
    long quiet = now - announcedAt;
    if (startDue) {
      start();
      return;
    }
    if (!replied || refused) {
      if (quiet >= (refused ? pauseAfterRefusal : 5 * SHORTEST_PAUSE)
          && mayAnnounce(Use.PRESENCE, now)) {
        announce(Event.STARTED, List.of());
      }
      return;
    }
    int wanted = now - offeredAt >= pause ? offersWorthMaking() : 0;
    if (wanted > 0 && mayAnnounce(Use.OFFERS, now)) {

      pause = offeredAt < 0 ? pause : lengthened(wanted);
      offer(wanted, now);
    } else if (quiet >= timeBetweenCounts(now) && mayAnnounce(Use.PRESENCE, now)) {
      announce(Event.UPDATE, List.of());
    }
  }

  /** Whether this is one of many swarms on its tracker, and has no peer to look for. */
  boolean mayRest() {
    return tracker.swarmCount() > MOST_SWARMS_WITHOUT_REST && pending.isEmpty() && strangers() <= 0;
  }

  /** The need for peers is new, so earlier failures to find any say nothing. */
  void hurry() {
    pause = SHORTEST_PAUSE;
  }

  void onReply(TrackerMessage.Reply reply) {
    int counted = (int) Math.min(Integer.MAX_VALUE, (long) reply.complete() + reply.incomplete());
    if (counted > size && membership.isSeeder()) {
      hurry();
    }
    size = Math.max(1, counted);
    otherSeeders = Math.max(0, reply.complete() - 1);
    long seconds = Math.max(1, Math.min(reply.interval().getSeconds(), 3600));
    interval = seconds * SECOND;
    offersHeard = 0;
    refused = false;
    pauseAfterRefusal = 0;
    clearing = false;
    if (!replied) {
      replied = true;
      tick(discovery.loop.nanoTime());
    }
    membership.changed();
  }

  void onRefused(TrackerMessage.Refusal refusal) {
    // A refusal that names no swarm is meant for those that have had no reply.
    refused = !replied || (quota != null && refusal.infoHash() != null);
    if (refused && quota != null) {
      quota.onRefused(refusal.reason(), discovery.loop.nanoTime());
    }
    // Many swarms may each hear every refusal, and only one for each announce counts.
    if (refused && refusedAt < announcedAt) {
      refusedAt = discovery.loop.nanoTime();
      pauseAfterRefusal =
          Math.min(LONGEST_AFTER_REFUSAL, Math.max(LONGEST_PAUSE, 2 * pauseAfterRefusal));
    }
    membership.changed();
  }

  void onUnavailable() {
    dropOffers();
    membership.changed();
  }

  void onOffer(TrackerMessage.Offer offer) {
    OfferHint hint = OfferHint.of(offer.peerId(), offer.offerId());
    offersHeard++;
    if (!membership.admits(offer.peerId(), hint) || discovery.room() <= 0) {
      return;
    }
    if (!may(Use.ANSWER, discovery.loop.nanoTime())) {
      return;
    }
    spend();
    PeerConnection connection =
        new PeerConnection(
            discovery,
            dialect,
            false,
            membership.owner(),
            listener -> discovery.links.answer(offer.sdp(), listener),
            sdp ->
                tracker.send(
                    new TrackerRequest.Answer(
                        infoHash, discovery.peerId, offer.peerId(), offer.offerId(), sdp)));
    connection.leadsTo(offer.peerId(), hint);
    membership.add(connection);
  }

  void onAnswer(TrackerMessage.Answer answer) {
    PeerConnection connection =
        gathering.contains(answer.offerId()) ? null : pending.remove(answer.offerId());
    if (connection == null) {
      return;
    }
    if (!membership.takesAnswerFrom(answer.peerId())) {
      connection.close();
      return;
    }
    if (membership.isSeeder()) {
      hurry();
    }
    connection.leadsTo(answer.peerId(), OfferHint.STOCK);
    membership.add(connection);
    connection.accept(answer.sdp());
  }

  void leave() {
    dropOffers();
    long now = discovery.loop.nanoTime();
    // Without a stop, the tracker forgets this node when the socket closes or the announces end.
    if (tracker.isConnected() && may(Use.STOP, now) && tracker.budget().allows(Need.STAYING, now)) {
      announce(Event.STOPPED, List.of());
    }
    tracker.remove(infoHash);
  }

  /** PeerTube's tracker hears only of hashes that it knows, and only so often. */
  private boolean may(Use use, long now) {
    return quota == null || (quota.allows(use, now) && membership.venue().isListed());
  }

  /** An announce can wait for the site to confirm the hash, where an answer or a stop cannot. */
  private boolean mayAnnounce(Use use, long now) {
    if (!tracker.budget().allows(needOf(use, now), now)) {
      return false;
    }
    return quota == null
        || (quota.allows(use, now) && membership.venue().confirmListing() && may(use, now));
  }

  private Need needOf(Use use, long now) {
    if (use == Use.OFFERS || !membership.isSeeder() || membership.known(dialect) > 0) {
      return Need.PEERS;
    }
    if (!replied && !refused) {
      return Need.JOINING;
    }
    return now - announcedAt >= interval ? Need.STAYING : Need.COUNTING;
  }

  /** The swarm's peers that have no link. Two seeders that both take from the origin need none. */
  private int strangers() {
    int others = size - 1 - membership.known(dialect);
    return membership.isSeeder() && membership.hint().seeder() ? others - otherSeeders : others;
  }

  private long timeBetweenCounts(long now) {
    if (quota != null) {
      return Math.max(interval, MINUTE);
    }
    if (recount) {
      return SHORTEST_PAUSE;
    }
    if (membership.isSeeder()) {
      long poll = Math.max(SEEDER_POLL, POLL_PER_SWARM * tracker.swarmCount());
      return Math.max(Math.min(interval, poll), tracker.budget().nanosFor(tracker.swarmCount()));
    }
    boolean aged = offersHeard >= OFFERS_THAT_AGE_THE_SIZE;
    return aged ? Math.min(interval, Math.max(SHORTEST_PAUSE, (now - startedAt) / 2)) : interval;
  }

  /** A seeder gives up on strangers only as fast as its offers are likely to have reached them. */
  private long lengthened(int offers) {
    if (!membership.isSeeder()) {
      return Math.min(LONGEST_SEARCH_PAUSE, 3 * pause);
    }
    double chance = Math.min(1, offers / (size - 1.0) / 2);
    return Math.min(LONGEST_PAUSE, pause + (long) (chance * pause / 2));
  }

  private int offersWorthMaking() {
    int lacking = membership.peersLacking();
    int others = size - 1;
    int strangers = strangers();
    if (lacking <= 0 || strangers <= 0) {
      return 0;
    }
    // The tracker picks at random, also peers that are connected, full or out of reach.
    double needed = Math.ceil(1.5 * Math.min(lacking, strangers) * others / strangers);
    int most = membership.isSeeder() ? MAX_PENDING_OFFERS_OF_SEEDER : MAX_PENDING_OFFERS;
    int allowed = Math.min(discovery.offersPerAnnounce, most - pending.size());
    // Offers leave half of the remaining connections for answers and for other swarms.
    return (int) Math.min(Math.min(needed, others), Math.min(allowed, (discovery.room() + 1) / 2));
  }

  private void offer(int count, long now) {
    offeredAt = now;
    OfferHint hint = membership.hint();
    for (int i = 0; i < count; i++) {
      String id = hint.newOfferId(discovery.random);
      PeerConnection connection =
          new PeerConnection(
              discovery,
              dialect,
              true,
              new Offered(id),
              discovery.links::offer,
              sdp -> {
                batch.add(new TrackerRequest.Offer(id, sdp));
                gathered(id);
              });
      connection.expireIn(OFFER_LIFE);
      gathering.add(id);
      pending.put(id, connection);
    }
  }

  private void gathered(String offerId) {
    if (gathering.remove(offerId) && gathering.isEmpty() && !batch.isEmpty()) {
      announce(Event.UPDATE, List.copyOf(batch));
      batch.clear();
    }
  }

  private void dropOffers() {
    gathering.clear();
    batch.clear();
    List.copyOf(pending.values()).forEach(PeerConnection::close);
  }

  private void announce(Event event, List<TrackerRequest.Offer> offers) {
    announcedAt = discovery.loop.nanoTime();
    recount = false;
    spend();
    tracker.budget().spend();
    tracker.send(
        new TrackerRequest.Announce(
            infoHash, discovery.peerId, event, membership.isSeeder(), 0, 0, offers));
  }

  private void spend() {
    if (quota != null) {
      quota.spend(discovery.loop.nanoTime());
    }
  }

  /** Follows one of our offers until it is answered, and hands it to the membership after. */
  private final class Offered implements PeerConnection.Owner {
    private final String id;

    Offered(String id) {
      this.id = id;
    }

    @Override
    public void onOpen(PeerConnection connection) {
      membership.owner().onOpen(connection);
    }

    @Override
    public void onClosed(PeerConnection connection) {
      pending.remove(id);
      gathered(id);
      membership.owner().onClosed(connection);
    }
  }
}
