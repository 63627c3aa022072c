package dev.segswarm.trackerclient.internal;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps one tracker connected, by one connection after another, on a thread of its own. */
final class ReconnectingSocket implements TrackerSocket {
  private static final Logger LOG = LoggerFactory.getLogger(ReconnectingSocket.class);

  private final TrackerAddress address;
  private final TrackerRoute route;
  private final TrackerListener listener;
  private final SocketTiming timing;
  private final Supplier<SSLSocketFactory> tls;
  private final Thread thread;
  private final CountDownLatch closed = new CountDownLatch(1);
  private volatile @Nullable WebSocketConnection connection;

  ReconnectingSocket(
      TrackerAddress address,
      TrackerRoute route,
      TrackerListener listener,
      SocketTiming timing,
      Supplier<SSLSocketFactory> tls) {
    this.address = address;
    this.route = route;
    this.listener = listener;
    this.timing = timing;
    this.tls = tls;
    thread = new Thread(this::keepConnected, "segswarm-tracker-" + address);
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
  }

  @Override
  public void send(TrackerRequest request) {
    WebSocketConnection current = connection;
    if (current != null && !isClosed()) {
      TrackerRequest said =
          request instanceof TrackerRequest.ForStream named ? named.request() : request;
      for (String text : TrackerJson.messages(request)) {
        current.send(text, said instanceof TrackerRequest.Announce);
      }
    }
  }

  @Override
  public void close() {
    closed.countDown();
    WebSocketConnection current = connection;
    if (current != null) {
      current.close();
    }
  }

  boolean hasEnded() {
    return isClosed() && !thread.isAlive();
  }

  /** Waits no later than the deadline, since a name lookup cannot be interrupted. */
  void awaitEnd(long deadlineNanos) {
    if (Thread.currentThread() != thread) {
      try {
        TimeUnit.NANOSECONDS.timedJoin(thread, deadlineNanos - System.nanoTime());
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private boolean isClosed() {
    return closed.getCount() == 0;
  }

  private void keepConnected() {
    int failures = 0;
    while (true) {
      var attempt =
          new WebSocketConnection(
              address, route, timing, tls, () -> tell(listener::onConnected), this::onText);
      connection = attempt;
      if (isClosed()) {
        return;
      }
      String reason = SafeText.of(attempt.run(failures));
      tell(() -> listener.onDisconnected(reason));
      // The back-off starts anew only after a lasting connection, as a tracker may accept and
      // hang up at once.
      if (attempt.timeOpen().compareTo(timing.lastRetry()) >= 0) {
        failures = 0;
      }
      var pause = timing.backOff(failures++, ThreadLocalRandom.current().nextDouble());
      try {
        if (closed.await(pause.toMillis(), TimeUnit.MILLISECONDS)) {
          return;
        }
      } catch (InterruptedException e) {
        return;
      }
    }
  }

  private void onText(String text) {
    TrackerMessage message = TrackerJson.read(text);
    if (message == null) {
      LOG.debug("Ignored a message of {} characters from tracker {}", text.length(), address);
    } else {
      tell(() -> listener.onMessage(message));
    }
  }

  private void tell(Runnable call) {
    if (isClosed()) {
      return;
    }
    try {
      call.run();
    } catch (RuntimeException e) {
      LOG.warn("The listener of tracker {} failed", address, e);
    }
  }
}
