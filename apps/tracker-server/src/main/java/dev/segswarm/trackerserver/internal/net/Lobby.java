package dev.segswarm.trackerserver.internal.net;

import io.netty.channel.Channel;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/**
 * Connections that are not sessions: still in their handshake, or closing. They get little time,
 * and when there are too many the oldest goes, so that idle ones cannot keep newcomers out.
 */
final class Lobby {
  /** Enough for a campus that reconnects all at once. */
  static final int CAPACITY = 8192;

  private static final Duration LINGER = Duration.ofSeconds(1);

  private final Map<Channel, Future<?>> timeouts = new LinkedHashMap<>();

  void enter(Channel channel, Duration patience) {
    if (timeouts.size() >= CAPACITY) {
      expel(timeouts.keySet().iterator().next());
    }
    timeouts.put(
        channel,
        channel
            .eventLoop()
            .schedule(() -> expel(channel), patience.toMillis(), TimeUnit.MILLISECONDS));
  }

  void linger(Channel channel) {
    enter(channel, LINGER);
    channel.closeFuture().addListener(closed -> leave(channel));
  }

  void leave(Channel channel) {
    Future<?> timeout = timeouts.remove(channel);
    if (timeout != null) {
      timeout.cancel(false);
    }
  }

  List<Channel> channels() {
    return List.copyOf(timeouts.keySet());
  }

  private void expel(Channel channel) {
    leave(channel);
    channel.close();
  }
}
