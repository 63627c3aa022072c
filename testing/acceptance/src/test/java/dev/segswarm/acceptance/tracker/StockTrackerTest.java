package dev.segswarm.acceptance.tracker;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Server;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.trackerclient.internal.TrackerListener;
import dev.segswarm.trackerclient.internal.TrackerMessage;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import dev.segswarm.trackerclient.internal.TrackerRequest.Event;
import dev.segswarm.trackerclient.internal.TrackerRequest.Offer;
import dev.segswarm.trackerclient.internal.TrackerSocket;
import dev.segswarm.trackerclient.internal.WebSocketTrackers;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Our tracker client against bittorrent-tracker. */
class StockTrackerTest {
  private static final String SWARM = "\u0000\"\\ÿ\u0080".repeat(4);
  private static final String OTHER_SWARM = "s".repeat(20);
  private static final String OFFER_ID = "\u00e9\n".repeat(10);

  private final WebSocketTrackers trackers = new WebSocketTrackers();
  private Server tracker = Server.stockTracker();

  @AfterEach
  void stop() {
    trackers.close();
    tracker.close();
  }

  @Test
  void peersMeetInSeveralSwarmsOnOneSocketAndLeave() throws InterruptedException {
    var seeder = new Peer('a');
    var viewer = new Peer('b');

    for (String swarm : List.of(SWARM, OTHER_SWARM)) {
      assertThat(seeder.announce(swarm, Event.STARTED, true)).isEqualTo(reply(swarm, 1, 0));
      viewer.shakeHands(seeder, swarm);
    }

    assertThat(viewer.announce(SWARM, Event.STOPPED, false)).isEqualTo(reply(SWARM, 1, 0));
    assertThat(seeder.announce(OTHER_SWARM, Event.UPDATE, true))
        .isEqualTo(reply(OTHER_SWARM, 1, 1));
  }

  @Test
  void aRefusalComesWithItsReason() throws InterruptedException {
    assertThat(new Peer('a').announce("too short", Event.STARTED, false))
        .isEqualTo(new TrackerMessage.Refusal(null, "invalid info_hash"));
  }

  @Test
  void peersMeetAgainAfterTheTrackerRestarts() throws InterruptedException {
    var seeder = new Peer('a');
    var viewer = new Peer('b');

    tracker.close();
    tracker = Server.stockTracker(tracker.host(), tracker.port());
    seeder.awaitConnection();
    viewer.awaitConnection();

    assertThat(seeder.announce(SWARM, Event.STARTED, true)).isEqualTo(reply(SWARM, 1, 0));
    viewer.shakeHands(seeder, SWARM);
  }

  private static TrackerMessage reply(String swarm, int seeders, int viewers) {
    return new TrackerMessage.Reply(swarm, Duration.ofMinutes(2), seeders, viewers);
  }

  private final class Peer implements TrackerListener {
    private final Semaphore connections = new Semaphore(0);
    private final BlockingQueue<TrackerMessage> messages = new LinkedBlockingQueue<>();
    private final String id;
    private final TrackerSocket socket;

    Peer(char letter) throws InterruptedException {
      id = String.valueOf(letter).repeat(20);
      socket = trackers.connect(URI.create(tracker.webSocketUrl()), this);
      awaitConnection();
    }

    void awaitConnection() throws InterruptedException {
      assertThat(connections.tryAcquire(Patience.LIMIT.toSeconds(), TimeUnit.SECONDS)).isTrue();
    }

    TrackerMessage announce(String swarm, Event event, boolean seeder, Offer... offers)
        throws InterruptedException {
      socket.send(new TrackerRequest.Announce(swarm, id, event, seeder, 0, 0, List.of(offers)));
      return next();
    }

    void shakeHands(Peer seeder, String swarm) throws InterruptedException {
      assertThat(announce(swarm, Event.STARTED, false, new Offer(OFFER_ID, "v=0\r\n")))
          .isEqualTo(reply(swarm, 1, 1));
      assertThat(seeder.next()).isEqualTo(new TrackerMessage.Offer(swarm, id, OFFER_ID, "v=0\r\n"));
      seeder.socket.send(new TrackerRequest.Answer(swarm, seeder.id, id, OFFER_ID, "yes"));
      assertThat(next()).isEqualTo(new TrackerMessage.Answer(swarm, seeder.id, OFFER_ID, "yes"));
    }

    private TrackerMessage next() throws InterruptedException {
      return messages.poll(Patience.LIMIT.toSeconds(), TimeUnit.SECONDS);
    }

    @Override
    public void onConnected() {
      connections.release();
    }

    @Override
    public void onDisconnected(String reason) {}

    @Override
    public void onMessage(TrackerMessage message) {
      messages.add(message);
    }
  }
}
