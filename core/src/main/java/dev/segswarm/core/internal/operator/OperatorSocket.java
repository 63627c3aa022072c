package dev.segswarm.core.internal.operator;

import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.trackerclient.internal.TrackerConnector;
import dev.segswarm.trackerclient.internal.TrackerListener;
import dev.segswarm.trackerclient.internal.TrackerMessage;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import dev.segswarm.trackerclient.internal.TrackerSocket;
import java.net.URI;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one socket to the operator's tracker. It stands in for the node's connector, so that swarms
 * that are announced on that tracker use it too.
 */
final class OperatorSocket implements TrackerConnector {
  private static final Logger LOG = LoggerFactory.getLogger(OperatorSocket.class);

  /** A seeder of many streams must stay well within a tracker's 100 messages a second. */
  private static final long PACE = Nanos.SECOND / 20;

  private static final int BURST = 100;

  /** The operator's side of the socket, called on the loop. */
  interface Owner {
    void onConnected();

    void onDisconnected();

    /** Says whether the message was meant for the owner. */
    boolean onMessage(TrackerMessage message);

    /** Takes a swarm's announce or answer. */
    void onSwarmRequest(TrackerRequest request);
  }

  private final URI url;
  private final TrackerConnector connector;
  private final EventLoop loop;
  private final Owner owner;
  private final Set<Runnable> waiting = new LinkedHashSet<>();
  private final Alarm alarm;
  private @Nullable TrackerSocket socket;
  private @Nullable TrackerListener swarms;
  private boolean unreachable;
  private boolean connected;
  private long nextTurn = Nanos.LONG_AGO;

  OperatorSocket(URI url, TrackerConnector connector, EventLoop loop, Owner owner) {
    this.url = url;
    this.connector = connector;
    this.loop = loop;
    this.owner = owner;
    alarm = new Alarm(loop, this::runWaiting);
  }

  void open() {
    if (socket == null) {
      socket = connector.connect(url, new News());
    }
  }

  boolean isConnected() {
    return connected;
  }

  /** Whether the last attempt to connect failed. */
  boolean isUnreachable() {
    return unreachable;
  }

  void send(TrackerRequest request) {
    if (socket != null) {
      socket.send(request);
    }
  }

  /** Runs a task that sends a message, at once or when the pace allows. */
  void inTurn(Runnable task) {
    waiting.add(task);
    runWaiting();
  }

  @Override
  public TrackerSocket connect(URI tracker, TrackerListener listener) {
    if (!tracker.equals(url)) {
      return connector.connect(tracker, listener);
    }
    swarms = listener;
    open();
    if (connected) {
      listener.onConnected();
    }
    return new TrackerSocket() {
      @Override
      public void send(TrackerRequest request) {
        owner.onSwarmRequest(request);
      }

      @Override
      public void close() {
        swarms = null;
      }
    };
  }

  @Override
  public void close() {
    connector.close();
  }

  private void runWaiting() {
    long now = loop.nanoTime();
    while (!waiting.isEmpty() && nextTurn <= now) {
      nextTurn = Math.max(nextTurn, now - BURST * PACE) + PACE;
      Runnable task = waiting.iterator().next();
      waiting.remove(task);
      task.run();
    }
    if (!waiting.isEmpty()) {
      alarm.setFor(nextTurn);
    }
  }

  private void tellSwarms(Consumer<TrackerListener> news) {
    if (swarms != null) {
      news.accept(swarms);
    }
  }

  private final class News implements TrackerListener {
    @Override
    public void onConnected() {
      loop.execute(
          () -> {
            connected = true;
            unreachable = false;
            tellSwarms(TrackerListener::onConnected);
            owner.onConnected();
          });
    }

    @Override
    public void onDisconnected(String reason) {
      loop.execute(
          () -> {
            if (!unreachable && swarms == null) {
              LOG.warn(
                  "The operator's tracker is unreachable, and will be tried again: {}", reason);
            }
            connected = false;
            unreachable = true;
            tellSwarms(listener -> listener.onDisconnected(reason));
            owner.onDisconnected();
          });
    }

    @Override
    public void onMessage(TrackerMessage message) {
      loop.execute(
          () -> {
            if (!owner.onMessage(message)) {
              tellSwarms(listener -> listener.onMessage(message));
            }
          });
    }
  }
}
