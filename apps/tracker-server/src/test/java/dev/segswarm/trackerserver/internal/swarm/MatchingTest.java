package dev.segswarm.trackerserver.internal.swarm;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.segswarm.trackerserver.Messages;
import dev.segswarm.trackerserver.internal.protocol.MessageWriter;
import dev.segswarm.trackerserver.internal.protocol.Request;
import dev.segswarm.trackerserver.internal.protocol.Slice;
import io.netty.util.NetUtil;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The tracker without sockets, on a clock of its own. */
class MatchingTest {
  private static final String SWARM = "s".repeat(20);

  private final Rosters swarms = new Rosters(new SplittableRandom(1));
  private final MessageSender sender =
      new MessageSender(new MessageWriter(Duration.ofMinutes(2)), new Counter.Values());
  private long now;
  private final Tracker tracker =
      new Tracker(
          new Limits(1 << 16, 20, 500, 100, 1000, 1000, 10_000),
          swarms,
          sender,
          new LocalMatchmaker(swarms, sender),
          new GroupByStream(),
          () -> now);

  /** Admits all, and takes the stream that an announce names for the peer's group. */
  private static final class GroupByStream implements Admission {
    @Override
    public Consumer<Client> checkUrl(String token, String group) {
      throw new AssertionError("no socket is opened here");
    }

    @Override
    public Pass passOf(Client client, String stream) {
      return new Pass("", stream, null);
    }

    @Override
    public void onMessage(Client client, Request.ToOperator message) {
      throw new AssertionError("nobody watches here");
    }

    @Override
    public void onDisconnect(Client client) {}
  }

  private final class Peer extends Client {
    final String id = Messages.id();
    int offers;

    Peer(String address, boolean seeder) {
      this(address, seeder, null);
    }

    Peer(String address, boolean seeder, String group) {
      super(NetUtil.createByteArrayFromIpAddressString(address));
      say(Messages.announce(SWARM, id, 0).put("left", seeder ? 0 : 1).put("stream", group));
    }

    void say(JsonNode message) {
      tracker.onMessage(this, Slice.of(message.toString().getBytes(StandardCharsets.UTF_8)));
    }

    void offer(int count) {
      say(Messages.announce(SWARM, id, count));
    }

    @Override
    public void send(Slice message) {
      offers += message.toString().contains("\"offer_id\"") ? 1 : 0;
    }

    @Override
    public void allow(int messages) {}

    @Override
    public void probe(Consumer<Boolean> alive) {
      throw new AssertionError("no id is claimed twice here");
    }

    @Override
    public void hold(int bytes) {}

    @Override
    public boolean isOpen() {
      return true;
    }
  }

  private List<Peer> peers(int count, String address, boolean seeders) {
    return IntStream.range(0, count).mapToObj(i -> new Peer(address, seeders)).toList();
  }

  private static int offers(List<Peer> peers) {
    return peers.stream().mapToInt(peer -> peer.offers).sum();
  }

  @Test
  void fourFifthsOfTheOffersStayInAGroupWhereverItsMembersAre() {
    List<Peer> office =
        IntStream.range(0, 20)
            .mapToObj(i -> new Peer("10." + i + ".0.1", false, "office"))
            .toList();
    List<Peer> neighbours = peers(200, "10.0.0.2", false);

    IntStream.range(0, 10).forEach(round -> office.get(0).offer(10));

    assertThat(offers(office)).isEqualTo(80);
    assertThat(offers(neighbours)).isEqualTo(20);
  }

  @ParameterizedTest
  @CsvSource({
    "198.51.100.1, 198.51.100.200, 192.0.2.1",
    "198.51.100.1, 198.51.7.1, 192.0.2.1",
    "198.51.100.1, 198.51.100.200, 198.51.7.1",
    "255.255.255.1, 255.255.255.2, 0.0.0.1",
    "2001:db8:1:1::1, 2001:db8:1:2::1, 2001:db8:2::1",
    "2001:db8:1::1, 2001:db8:2::1, 3fff::1"
  })
  void fourOffersInFiveStayNearAndOneGoesOutside(String self, String near, String far) {
    List<Peer> neighbours = peers(10, near, false);
    List<Peer> strangers = peers(300, far, false);
    var announcer = new Peer(self, false);

    for (int round = 1; round <= 50; round++) {
      announcer.offer(5);
      assertThat(offers(strangers)).isEqualTo(round);
    }

    assertThat(offers(neighbours)).isEqualTo(200);
    assertThat(neighbours).allMatch(peer -> peer.offers > 5);
  }

  @Test
  void offersMadeOneAtATimeGoOutsideAsOften() {
    peers(10, "198.51.100.2", false);
    List<Peer> strangers = peers(10, "192.0.2.1", false);
    var announcer = new Peer("198.51.100.1", false);

    IntStream.range(0, 500).forEach(i -> announcer.offer(1));

    assertThat(offers(strangers)).isBetween(70, 130);
  }

  @Test
  void everyViewerMeetsALateSeederOnItsNextAnnounceAndRarelyAfter() {
    List<Peer> viewers = peers(500, "198.51.100.1", false);
    viewers.forEach(viewer -> viewer.offer(5));
    var seeder = new Peer("203.0.113.1", true);

    viewers.forEach(viewer -> viewer.offer(5));
    assertThat(seeder.offers).isEqualTo(500);

    viewers.forEach(viewer -> viewer.offer(5));
    assertThat(seeder.offers).isLessThan(520);
  }

  @Test
  void aSeederOffersToViewersBeforeOtherSeeders() {
    List<Peer> seeders = peers(50, "198.51.100.1", true);
    List<Peer> viewers = peers(5, "192.0.2.1", false);

    seeders.get(0).offer(5);

    assertThat(viewers).allMatch(viewer -> viewer.offers == 1);
  }

  @Test
  void aPeerThatStopsAnnouncingExpiresAndTakesItsEmptySwarmAlong() {
    List<Peer> both = peers(2, "192.0.2.1", false);
    now = 1000;
    both.get(0).offer(0);

    both.forEach(peer -> tracker.expire(peer, 500));
    assertThat(swarms.members()).extracting(Member::client).containsExactly(both.get(0));

    both.forEach(peer -> tracker.expire(peer, 1500));
    assertThat(swarms.swarmCount()).isZero();
  }

  @Property(tries = 100, seed = "1")
  void noOfferIsWastedDoubledOrReturnedWhateverTheChurn(@ForAll long seed) {
    var random = new Random(seed);
    var present = new ArrayList<Peer>();
    for (int step = 0; step < 60; step++) {
      present.add(
          new Peer(
              "10." + random.nextInt(2) + "." + random.nextInt(2) + ".1", random.nextInt(4) == 0));
      Peer announcer = present.get(random.nextInt(present.size()));
      int count = random.nextInt(12);
      present.forEach(peer -> peer.offers = 0);

      announcer.say(Messages.announce(SWARM, announcer.id, count).put("left", random.nextInt(3)));

      assertThat(offers(present)).isEqualTo(Math.min(count, present.size() - 1));
      assertThat(present).allMatch(peer -> peer.offers <= (peer == announcer ? 0 : 1));
      if (random.nextInt(3) == 0) {
        tracker.onDisconnect(present.remove(random.nextInt(present.size())));
      }
    }
    present.forEach(tracker::onDisconnect);
    assertThat(swarms.swarmCount() + swarms.peerCount()).isZero();
  }
}
