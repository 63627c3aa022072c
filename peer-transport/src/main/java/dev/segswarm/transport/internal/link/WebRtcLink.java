package dev.segswarm.transport.internal.link;

import dev.onvoid.webrtc.RTCAnswerOptions;
import dev.onvoid.webrtc.RTCDataChannel;
import dev.onvoid.webrtc.RTCDataChannelBuffer;
import dev.onvoid.webrtc.RTCDataChannelInit;
import dev.onvoid.webrtc.RTCDataChannelState;
import dev.onvoid.webrtc.RTCOfferOptions;
import dev.onvoid.webrtc.RTCPeerConnection;
import dev.onvoid.webrtc.RTCPeerConnectionState;
import dev.onvoid.webrtc.RTCSdpType;
import dev.onvoid.webrtc.RTCSessionDescription;
import dev.segswarm.transport.internal.link.Generations.Generation;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One native connection with one data channel. Its state belongs to the {@link RtcThread}; the
 * methods that other threads call say so.
 */
final class WebRtcLink implements Link {
  private static final Logger LOG = LoggerFactory.getLogger(WebRtcLink.class);

  /** Leaves room within the two seconds that a description may take. */
  private static final Duration GATHERING_TIME = Duration.ofMillis(1500);

  /**
   * WebRTC may report that an answerer's gathering has ended before it reports the route that ended
   * it.
   */
  private static final Duration ROUTE_NEWS_TIME = Duration.ofMillis(50);

  private static final Duration CONNECT_TIME = Duration.ofSeconds(20);

  /** On top of the six or so seconds after which WebRTC calls a silent peer disconnected. */
  private static final Duration RECONNECT_TIME = Duration.ofSeconds(4);

  private static final String BAD_SDP = "the peer's session description is unusable";

  private final RtcThread thread;
  private final OrderedListener listener;
  private final NativeEvents events = new NativeEvents(this);
  private final AtomicLong buffered = new AtomicLong();
  private final AtomicReference<@Nullable RTCDataChannel> channel = new AtomicReference<>();
  private final List<Future<?>> timers = new ArrayList<>();

  private volatile @Nullable Resources resources;
  private @Nullable String localSdp;
  private boolean hasRemoteSdp;
  private boolean observing;
  private @Nullable Future<?> reconnectTimer;

  /** The native objects that a link holds from its start to its release. */
  private record Resources(
      RtcStack stack, Generation generation, RTCPeerConnection connection, Gathering gathering) {}

  WebRtcLink(RtcThread thread, LinkListener listener) {
    this.thread = thread;
    this.listener = new OrderedListener(listener);
  }

  @Override
  public void accept(String answerSdp) {
    post(
        () -> {
          if (!hasRemoteSdp) {
            setRemote(RTCSdpType.ANSWER, answerSdp, WebRtcLink::observeChannel);
          }
        });
  }

  @Override
  public void send(List<ByteBuffer> message) {
    if (!listener.isOpen()) {
      return;
    }
    long size = 0;
    for (ByteBuffer part : message) {
      size += part.remaining();
    }
    if (size > RtcStack.MAX_MESSAGE_BYTES) {
      fail("a message is over WebRTC's limit of " + RtcStack.MAX_MESSAGE_BYTES + " bytes");
      return;
    }
    buffered.addAndGet(size);
    thread.post(() -> transmit(message));
  }

  @Override
  public long buffered() {
    return buffered.get();
  }

  @Override
  public void close() {
    listener.silence();
    thread.post(this::release);
  }

  /** Closes the link and tells its listener. Any thread. */
  void fail(String reason) {
    thread.post(() -> end(reason));
  }

  /** Runs a step unless the link has ended by then, and ends the link if it throws. Any thread. */
  boolean post(RtcThread.Step step) {
    return thread.post(() -> attempt(step));
  }

  /** Makes an offer, or answers the given one. */
  void start(RtcStack stack, @Nullable String offerSdp, long askedAtNanos) {
    Generation generation = stack.generations.join(this);
    try {
      RTCPeerConnection connection =
          generation.factory.createPeerConnection(stack.policy.nativeConfiguration(), events);
      resources =
          new Resources(stack, generation, connection, new Gathering(stack.usualCandidates));
    } finally {
      if (resources == null) {
        generation.leave(this);
      }
    }
    after(GATHERING_TIME.minusNanos(System.nanoTime() - askedAtNanos), this::stopGathering);
    after(CONNECT_TIME, this::endIfWithoutCandidates);
    if (offerSdp == null) {
      channel.set(resources().connection.createDataChannel("segments", new RTCDataChannelInit()));
      resources().connection.createOffer(new RTCOfferOptions(), events);
    } else {
      setRemote(RTCSdpType.OFFER, offerSdp, WebRtcLink::createAnswer);
    }
  }

  void described(RTCSessionDescription description) {
    localSdp = description.sdp;
    resources()
        .connection
        .setLocalDescription(
            description, events.whenSet(link -> {}, "WebRTC refused its own description"));
  }

  void gathered(String line) {
    Candidate own = Candidate.parse(line);
    Candidate shown = own == null ? null : resources().stack.policy.show(own);
    if (shown != null) {
      resources().gathering.add(shown);
      describeIfReady();
    }
  }

  void gatheringComplete() {
    after(
        hasRemoteSdp ? ROUTE_NEWS_TIME : Duration.ZERO,
        () -> {
          stopGathering();
          endIfWithoutCandidates();
        });
  }

  void serverFailed(String url, int stunErrorCode) {
    if (stunErrorCode == 401) {
      String shown = resources().stack.policy.configuredUrl(url);
      resources().stack.warnOnce("The TURN server " + shown + " refused the user name or password");
    }
  }

  void connectionChanged(RTCPeerConnectionState state) {
    if (reconnectTimer != null) {
      reconnectTimer.cancel(false);
      reconnectTimer = null;
    }
    if (state == RTCPeerConnectionState.DISCONNECTED) {
      reconnectTimer = thread.after(RECONNECT_TIME, () -> end("the peer stopped answering"));
    } else if (state == RTCPeerConnectionState.FAILED || state == RTCPeerConnectionState.CLOSED) {
      end(listener.isOpen() ? "the connection was lost" : "no route to the peer was found");
    }
  }

  void channelChanged() {
    RTCDataChannelState state = Objects.requireNonNull(channel.get()).getState();
    if (state == RTCDataChannelState.OPEN) {
      listener.open();
    } else if (state != RTCDataChannelState.CONNECTING) {
      end("the peer closed the link");
    }
  }

  /** Native thread. */
  void routeChosen(@Nullable String address, int port) {
    listener.remoteAddress.chosen(address, port);
    post(
        () -> {
          resources().gathering.routeFound();
          describeIfReady();
        });
  }

  /** Native thread. Messages wait in the channel until it has an observer. */
  void channelArrived(RTCDataChannel arrived) {
    if (channel.compareAndSet(null, arrived)) {
      post(this::observeChannel);
    } else {
      fail("the peer opened a second channel");
      thread.post(() -> dispose(arrived));
    }
  }

  /** Native thread. */
  void sent(long bytes) {
    long left = buffered.addAndGet(-bytes);
    if (left <= LOW_WATER && left + bytes > LOW_WATER) {
      listener.drained();
    }
  }

  /** Native thread. The buffer is freed when this returns. */
  void received(ByteBuffer borrowed) {
    Resources held = resources;
    if (held != null) {
      held.generation.countMessage();
      byte[] copy = new byte[borrowed.remaining()];
      borrowed.get(copy);
      listener.message(ByteBuffer.wrap(copy));
    }
  }

  /** Tells the listener, then frees the native objects. */
  void end(String reason) {
    RtcThread.guard(() -> listener.closed(reason));
    release();
  }

  private void setRemote(RTCSdpType type, String sdp, Consumer<WebRtcLink> next) {
    hasRemoteSdp = true;
    try {
      String screened = Sdp.screened(sdp, resources().stack.policy::tries);
      listener.remoteAddress.described(screened);
      resources()
          .connection
          .setRemoteDescription(
              new RTCSessionDescription(type, screened), events.whenSet(next, BAD_SDP));
    } catch (IllegalArgumentException refused) {
      end(BAD_SDP + ": " + refused.getMessage());
      return;
    } catch (Error unparsable) {
      end(BAD_SDP);
      return;
    }
    after(
        CONNECT_TIME,
        () -> {
          if (!listener.isOpen()) {
            end("no route to the peer was found in " + CONNECT_TIME.toSeconds() + " s");
          }
        });
  }

  private void createAnswer() {
    resources().connection.createAnswer(new RTCAnswerOptions(), events);
  }

  /** Not done for an offer until it is answered, since each registration leaks a little. */
  private void observeChannel() {
    if (!observing) {
      observing = true;
      Objects.requireNonNull(channel.get()).registerObserver(events);
      channelChanged();
    }
  }

  private void stopGathering() {
    resources().gathering.stopWaiting();
    if (!hasRemoteSdp && resources().gathering.isFruitless()) {
      RtcStack stack = resources().stack;
      stack.reach = new Reach(Reach.Scope.NONE, stack.policy.withoutCandidates());
    }
    describeIfReady();
  }

  private void describeIfReady() {
    String sdp = localSdp;
    if (sdp != null) {
      resources().gathering.takeIfReady().ifPresent(candidates -> describe(sdp, candidates));
    }
  }

  private void describe(String sdp, List<Candidate> candidates) {
    // An answer may leave before it has gathered anything, so only offers say what there is.
    if (!hasRemoteSdp) {
      resources().stack.reach = Candidate.reachOf(candidates);
    }
    listener.description(Sdp.withCandidates(sdp, candidates));
  }

  private void endIfWithoutCandidates() {
    if (resources().gathering.isFruitless()) {
      String reason = resources().stack.policy.withoutCandidates();
      resources().stack.warnOnce("Peers cannot be reached: " + reason);
      end(reason);
    }
  }

  private void transmit(List<ByteBuffer> message) {
    Resources held = resources;
    RTCDataChannel open = channel.get();
    if (held != null && open != null) {
      open.sendAsync(new RTCDataChannelBuffer(held.stack.join(message), true));
    }
  }

  private void after(Duration delay, RtcThread.Step step) {
    if (!listener.hasEnded()) {
      timers.add(thread.after(delay, () -> attempt(step)));
    }
  }

  /** Like {@link #post}, but runs the step at once. */
  void attempt(RtcThread.Step step) {
    try {
      if (!listener.hasEnded()) {
        step.run();
      }
    } catch (Exception | Error failure) {
      LOG.debug("A WebRTC link failed", failure);
      end("WebRTC failed with " + failure.getClass().getSimpleName());
    }
  }

  private Resources resources() {
    return Objects.requireNonNull(resources);
  }

  private void release() {
    Resources held = resources;
    if (held == null) {
      return;
    }
    resources = null;
    timers.forEach(timer -> timer.cancel(false));
    if (reconnectTimer != null) {
      reconnectTimer.cancel(false);
    }
    RTCDataChannel open = channel.get();
    if (open != null) {
      if (observing) {
        RtcThread.guard(open::unregisterObserver);
      }
      RtcThread.guard(open::close);
    }
    RtcThread.guard(() -> ConnectionRelease.close(held.connection));
    events.detach();
    // Read again, since a channel can arrive until the connection is closed.
    RTCDataChannel last = channel.getAndSet(null);
    if (last != null) {
      dispose(last);
    }
    // The factory must outlive what callbacks have posted up to now.
    thread.post(() -> held.generation.leave(this));
  }

  private static void dispose(RTCDataChannel channel) {
    try {
      channel.dispose();
    } catch (Error stillShared) {
      LOG.trace("A native thread drops the channel's last reference", stillShared);
    }
  }
}
