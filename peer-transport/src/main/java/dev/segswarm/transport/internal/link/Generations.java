package dev.segswarm.transport.internal.link;

import dev.onvoid.webrtc.PeerConnectionFactory;
import dev.onvoid.webrtc.media.audio.AudioDeviceModule;
import dev.onvoid.webrtc.media.audio.AudioLayer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Replaces the native factory now and then. Every message that a factory receives pins 88 bytes of
 * heap until that factory is disposed. So new links get a fresh one, and the old one goes when its
 * last link does. There are two at most, which bounds the threads. If long-lived links would let
 * the pinned heap outgrow its budget, the old factory's links are closed a few at a time, and their
 * peers reconnect. Belongs to the {@link RtcThread}.
 */
final class Generations {
  private static final int PINNED_BYTES_PER_MESSAGE = 88;

  /** Setting up a link pins about as much heap as receiving this many messages. */
  private static final int MESSAGES_PER_LINK = 20;

  /**
   * When to act, in messages.
   *
   * @param renewAfter what a factory receives before new links get another
   * @param base what all factories may have received before links are closed
   * @param perLink what is added to that for each link, so that a busy node's links last as long
   * @param ceiling the most that this may come to
   */
  record Limits(long renewAfter, long base, long perLink, long ceiling) {
    static Limits forThisHeap() {
      long ceiling = Runtime.getRuntime().maxMemory() / 8 / PINNED_BYTES_PER_MESSAGE;
      return new Limits(10_000, 20_000, 2_000, Math.max(20_000, ceiling));
    }

    long budget(int links) {
      return Math.min(ceiling, base + perLink * links);
    }
  }

  /** One native factory and the links made from it. */
  static final class Generation {
    // Without the dummy layer, a machine that has no sound device can abort the process.
    private final AudioDeviceModule audio = new AudioDeviceModule(AudioLayer.kDummyAudio);
    private final Set<WebRtcLink> links = new LinkedHashSet<>();
    private final AtomicLong messages = new AtomicLong();
    final PeerConnectionFactory factory = new PeerConnectionFactory(audio);

    /** May be called from any thread. */
    void countMessage() {
      messages.incrementAndGet();
    }

    void leave(WebRtcLink link) {
      links.remove(link);
    }

    private void dispose() {
      RtcThread.guard(factory::dispose);
      RtcThread.guard(audio::dispose);
    }
  }

  private final Limits limits;
  private Generation current = new Generation();
  private @Nullable Generation old;

  Generations(Limits limits) {
    this.limits = limits;
  }

  Generation join(WebRtcLink link) {
    current.links.add(link);
    current.messages.addAndGet(MESSAGES_PER_LINK);
    return current;
  }

  /** To be called about once a second. */
  void review() {
    if (old == null) {
      if (current.messages.get() >= limits.renewAfter()) {
        Generation fresh = new Generation();
        old = current;
        current = fresh;
      }
    } else if (old.links.isEmpty()) {
      old.dispose();
      old = null;
    } else if (old.messages.get() + current.messages.get() > limits.budget(links().size())) {
      for (WebRtcLink link : old.links.stream().limit(1 + old.links.size() / 20).toList()) {
        link.fail("closed to free memory that WebRTC holds");
      }
    }
  }

  /** The links that still hold native objects. */
  List<WebRtcLink> links() {
    List<WebRtcLink> links = new ArrayList<>(current.links);
    if (old != null) {
      links.addAll(old.links);
    }
    return links;
  }

  /** Ends the native threads. No link may be left. */
  void dispose() {
    current.dispose();
    if (old != null) {
      old.dispose();
    }
  }
}
