package dev.segswarm.trackerclient.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** Keeps what a listener is told, for a test to take in order. */
class Heard implements TrackerListener {
  private static final Object CONNECTED =
      new Object() {
        @Override
        public String toString() {
          return "connected";
        }
      };

  final BlockingQueue<Object> events = new LinkedBlockingQueue<>();

  static <T> T next(BlockingQueue<T> queue) throws InterruptedException {
    T next = queue.poll(60, TimeUnit.SECONDS);
    assertThat(next).as("what comes next").isNotNull();
    return next;
  }

  @Override
  public void onConnected() {
    events.add(CONNECTED);
  }

  @Override
  public void onDisconnected(String reason) {
    events.add(reason);
  }

  @Override
  public void onMessage(TrackerMessage message) {
    events.add(message);
  }

  void connected() throws InterruptedException {
    assertThat(next(events)).isSameAs(CONNECTED);
  }

  /** The reason for the next event, which must be a disconnection. */
  String disconnected() throws InterruptedException {
    return (String) next(events);
  }

  TrackerMessage message() throws InterruptedException {
    return (TrackerMessage) next(events);
  }
}
