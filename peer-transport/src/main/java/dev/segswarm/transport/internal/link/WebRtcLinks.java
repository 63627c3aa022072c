package dev.segswarm.transport.internal.link;

import dev.segswarm.transport.RtcConfig;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Real links, over WebRTC data channels. May be used from any thread. */
public final class WebRtcLinks implements LinkFactory {
  private static final Logger LOG = LoggerFactory.getLogger(WebRtcLinks.class);
  private static final Duration REVIEW_INTERVAL = Duration.ofSeconds(1);
  private static final String CLOSED = "WebRTC was shut down";
  private static final AtomicBoolean LOAD_FAILURE_LOGGED = new AtomicBoolean();

  private final RtcThread thread = new RtcThread();
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile @Nullable String unsupported;
  private volatile @Nullable RtcStack stack;

  /** Returns at once. The native library loads on another thread, and early links wait for it. */
  public WebRtcLinks(RtcConfig config) {
    this(config, Generations.Limits.forThisHeap());
  }

  WebRtcLinks(RtcConfig config, Generations.Limits limits) {
    thread.post(() -> warmUp(config, limits));
  }

  /** Why WebRTC cannot run here and what to do about it, or empty if it can. May block. */
  public static Optional<String> probe() {
    return NativeLibrary.load();
  }

  @Override
  public Link offer(LinkListener listener) {
    return start(null, listener);
  }

  @Override
  public Link answer(String offerSdp, LinkListener listener) {
    return start(offerSdp, listener);
  }

  @Override
  public Optional<String> unsupportedReason() {
    return Optional.ofNullable(unsupported);
  }

  @Override
  public Reach reach() {
    RtcStack running = stack;
    return running == null ? Reach.UNKNOWN : running.reach;
  }

  @Override
  public void useRelays(List<String> urls, String username, String password) {
    thread.post(
        () -> {
          if (stack != null) {
            stack.useRelays(urls, username, password);
          }
        });
  }

  /** Waits for the threads to end, unless it is called by a link's listener. */
  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      thread.post(this::shutDown);
    }
    thread.join();
  }

  private Link start(@Nullable String offerSdp, LinkListener listener) {
    WebRtcLink link = new WebRtcLink(thread, listener);
    long askedAt = System.nanoTime();
    boolean posted =
        link.post(
            () -> {
              if (stack == null) {
                link.end(unsupportedReason().orElse(CLOSED));
              } else {
                link.start(stack, offerSdp, askedAt);
              }
            });
    if (!posted) {
      listener.onClosed(CLOSED);
    }
    return link;
  }

  private void warmUp(RtcConfig config, Generations.Limits limits) {
    unsupported = probe().orElse(null);
    if (unsupported != null) {
      if (LOAD_FAILURE_LOGGED.compareAndSet(false, true)) {
        logUnsupported();
      }
      return;
    }
    try {
      stack = new RtcStack(config, limits);
    } catch (IOException | RuntimeException | Error failure) {
      unsupported = "it failed to start: " + failure;
      logUnsupported();
      return;
    }
    if (stack.policy.offersAreFree()) {
      new Rehearsal().begin(stack);
    }
    review();
  }

  private void logUnsupported() {
    LOG.warn("WebRTC cannot run here, so all segments come over HTTP: {}", unsupported);
  }

  private void review() {
    thread.after(REVIEW_INTERVAL, this::review);
    if (stack != null) {
      stack.generations.review();
    }
  }

  private void shutDown() {
    RtcStack ending = stack;
    stack = null;
    if (ending != null) {
      ending.generations.links().forEach(link -> link.end(CLOSED));
      thread.post(ending::dispose);
    }
    thread.stop();
  }

  /** Makes an offer and discards it, so that the first real offer is as quick as later ones. */
  private final class Rehearsal implements LinkListener {
    private final WebRtcLink link = new WebRtcLink(thread, this);

    void begin(RtcStack started) {
      link.attempt(() -> link.start(started, null, System.nanoTime()));
    }

    @Override
    public void onDescription(String sdp) {
      link.close();
    }

    @Override
    public void onOpen(String remoteAddress) {}

    @Override
    public void onMessage(List<ByteBuffer> parts) {}

    @Override
    public void onDrained() {}

    @Override
    public void onClosed(String reason) {}
  }
}
