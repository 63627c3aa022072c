package dev.segswarm.acceptance.platform;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.internal.Environment;
import dev.segswarm.trackerclient.internal.TrackerConnector;
import dev.segswarm.trackerclient.internal.TrackerListener;
import dev.segswarm.trackerclient.internal.TrackerMessage;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import dev.segswarm.trackerclient.internal.TrackerRequest.Event;
import dev.segswarm.trackerclient.internal.TrackerSocket;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TrackerSocketContractTest extends PlatformContract {
  private static final String SWARM = "swarm-\u00ff\u0000------------";
  private static final String OFFER_ID = "offer---------------";

  private final List<Member> members = new ArrayList<>();

  @AfterEach
  void closeConnectors() {
    members.forEach(member -> member.connector.close());
  }

  @Test
  void anAnnounceIsAnsweredWithTheSwarmsSize() {
    Member first = connect();
    Member second = connect();

    assertThat(first.announce(Event.STARTED)).isEqualTo(1);
    assertThat(second.announce(Event.STARTED)).isEqualTo(2);
    assertThat(first.announce(Event.UPDATE)).isEqualTo(2);
  }

  @Test
  void anOfferReachesAnotherPeerAndItsAnswerComesBack() {
    Member waiting = connect();
    Member newcomer = connect();
    waiting.announce(Event.STARTED);

    newcomer.announce(Event.STARTED, new TrackerRequest.Offer(OFFER_ID, "the offer\r\n"));
    assertThat(waiting.next())
        .isEqualTo(new TrackerMessage.Offer(SWARM, newcomer.id, OFFER_ID, "the offer\r\n"));

    waiting.send(new TrackerRequest.Answer(SWARM, waiting.id, newcomer.id, OFFER_ID, "the answer"));
    assertThat(newcomer.next())
        .isEqualTo(new TrackerMessage.Answer(SWARM, waiting.id, OFFER_ID, "the answer"));
  }

  @Test
  void aPeerLeavesBySayingSoOrByClosingItsSocket() {
    Member staying = connect();
    Member stopping = connect();
    Member closing = connect();
    stopping.announce(Event.STARTED);
    closing.announce(Event.STARTED);
    assertThat(staying.announce(Event.STARTED)).isEqualTo(3);

    stopping.send(stopping.announcement(Event.STOPPED));
    platform.on(closing.machine, closing.socket::close);

    int size = 3;
    for (int i = 0; i < 100 && size > 1; i++) {
      platform.pass(machine, A_WHILE);
      size = staying.announce(Event.UPDATE);
    }
    assertThat(size).isEqualTo(1);
  }

  @Test
  void aSocketReconnectsAndDropsWhatWasSentMeanwhile() {
    Member member = connect();
    member.announce(Event.STARTED);

    platform.setTrackerUp(false);
    platform.runUntil("the loss to be reported", () -> !member.connected);
    member.send(member.announcement(Event.UPDATE));
    platform.setTrackerUp(true);
    platform.runUntil("a new connection", () -> member.connected);

    assertThat(connect().announce(Event.STARTED))
        .as("the tracker knows only the newcomer")
        .isEqualTo(1);
    assertThat(member.messages).isEmpty();
    assertThat(member.announce(Event.STARTED)).isEqualTo(2);
  }

  @Test
  void aClosedSocketReportsNothing() {
    Member member = connect();
    member.announce(Event.STARTED);

    platform.on(
        member.machine,
        () -> {
          member.socket.close();
          member.socket.close();
          member.socket.send(member.announcement(Event.UPDATE));
        });
    connect().announce(Event.STARTED, new TrackerRequest.Offer(OFFER_ID, "the offer"));
    platform.setTrackerUp(false);
    platform.pass(machine, A_WHILE);

    assertThat(member.messages).isEmpty();
    assertThat(member.connected).as("no disconnection is reported").isTrue();
  }

  private Member connect() {
    Member member = new Member("peer-%015d".formatted(members.size()));
    members.add(member);
    URI url = platform.trackerUrl();
    member.socket = platform.ask(member.machine, () -> member.connector.connect(url, member));
    platform.runUntil("a connection", () -> member.connected);
    return member;
  }

  private final class Member implements TrackerListener {
    final String id;
    final Environment machine = platform.machine();
    final TrackerConnector connector = machine.trackers().get();
    final Queue<TrackerMessage> messages = new ConcurrentLinkedQueue<>();
    TrackerSocket socket;
    volatile boolean connected;

    Member(String id) {
      this.id = id;
    }

    /** Gives the swarm's size in the reply. */
    int announce(Event event, TrackerRequest.Offer... offers) {
      send(announcement(event, offers));
      TrackerMessage.Reply reply = (TrackerMessage.Reply) next();
      assertThat(reply.infoHash()).isEqualTo(SWARM);
      assertThat(reply.interval()).isPositive();
      return reply.complete() + reply.incomplete();
    }

    TrackerRequest announcement(Event event, TrackerRequest.Offer... offers) {
      return new TrackerRequest.Announce(SWARM, id, event, false, 0, 0, List.of(offers));
    }

    void send(TrackerRequest request) {
      platform.on(machine, () -> socket.send(request));
    }

    TrackerMessage next() {
      platform.runUntil("a message", () -> !messages.isEmpty());
      return messages.remove();
    }

    @Override
    public void onConnected() {
      connected = true;
    }

    @Override
    public void onDisconnected(String reason) {
      connected = false;
    }

    @Override
    public void onMessage(TrackerMessage message) {
      messages.add(message);
    }
  }
}
