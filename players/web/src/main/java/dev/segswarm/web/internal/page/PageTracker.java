package dev.segswarm.web.internal.page;

import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.trackerclient.internal.SocketTiming;
import dev.segswarm.trackerclient.internal.TrackerConnector;
import dev.segswarm.trackerclient.internal.TrackerJson;
import dev.segswarm.trackerclient.internal.TrackerListener;
import dev.segswarm.trackerclient.internal.TrackerMessage;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import dev.segswarm.trackerclient.internal.TrackerSocket;
import java.net.URI;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one tracker connected over the browser's {@code WebSocket}. A page cannot ping, so a socket
 * counts as dead when it does not open, or an announce gets no reply, in the usual time.
 */
final class PageTracker implements TrackerSocket {
  private static final SocketTiming TIMING = SocketTiming.DEFAULT;

  private final Browser browser;
  private final EventLoop loop;
  private final RandomGenerator random;
  private final String url;
  private final TrackerListener listener;
  private Browser.@Nullable Socket socket;

  /** Either gives up on the socket, or opens the next one. */
  private @Nullable Cancellable timer;

  private long openedAt = Nanos.NEVER;
  private int failures;

  private PageTracker(
      Browser browser, EventLoop loop, RandomGenerator random, URI url, TrackerListener listener) {
    this.browser = browser;
    this.loop = loop;
    this.random = random;
    this.url = url.toString();
    this.listener = listener;
  }

  static TrackerConnector connector(Browser browser, EventLoop loop, RandomGenerator random) {
    return new TrackerConnector() {
      @Override
      public TrackerSocket connect(URI tracker, TrackerListener listener) {
        PageTracker socket = new PageTracker(browser, loop, random, tracker, listener);
        socket.open();
        return socket;
      }

      /** The scripts end their sockets when the node closes. */
      @Override
      public void close() {}
    };
  }

  @Override
  public void send(TrackerRequest request) {
    if (socket == null || openedAt == Nanos.NEVER) {
      return;
    }
    TrackerJson.messages(request).forEach(socket::send);
    TrackerRequest said =
        request instanceof TrackerRequest.ForStream named ? named.request() : request;
    if (said instanceof TrackerRequest.Announce announce
        && announce.event() != TrackerRequest.Event.STOPPED) {
      expectNews();
    }
  }

  @Override
  public void close() {
    stopTimer();
    openedAt = Nanos.NEVER;
    if (socket != null) {
      socket.close();
      socket = null;
    }
  }

  private void open() {
    stopTimer();
    socket = browser.openSocket(url, new Events());
    expectNews();
  }

  private void expectNews() {
    if (timer == null) {
      timer = loop.schedule(TIMING.response().toNanos(), () -> lost("it does not answer"));
    }
  }

  private void stopTimer() {
    if (timer != null) {
      timer.cancel();
      timer = null;
    }
  }

  private void lost(String reason) {
    boolean wasSteady = loop.nanoTime() - openedAt >= TIMING.lastRetry().toNanos();
    failures = wasSteady ? 0 : failures;
    close();
    timer = loop.schedule(TIMING.backOff(failures++, random.nextDouble()).toNanos(), this::open);
    listener.onDisconnected(reason);
  }

  private final class Events implements Browser.SocketListener {
    @Override
    public void onOpen() {
      stopTimer();
      openedAt = loop.nanoTime();
      listener.onConnected();
    }

    @Override
    public void onText(String text) {
      stopTimer();
      TrackerMessage message = TrackerJson.read(text);
      if (message != null) {
        listener.onMessage(message);
      }
    }

    @Override
    public void onClosed(String reason) {
      lost(reason);
    }
  }
}
