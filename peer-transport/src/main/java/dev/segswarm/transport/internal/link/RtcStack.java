package dev.segswarm.transport.internal.link;

import dev.segswarm.transport.RtcConfig;
import dev.segswarm.transport.TurnServer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.slf4j.LoggerFactory;

/** What all links of one {@link WebRtcLinks} share. Belongs to the {@link RtcThread}. */
final class RtcStack {
  static final int MAX_MESSAGE_BYTES = 256 * 1024;

  final IcePolicy policy;
  final Generations generations;
  final Gathering.Usual usualCandidates = new Gathering.Usual();

  /** Any thread may read this. */
  volatile Reach reach = Reach.UNKNOWN;

  private final ByteBuffer outgoing = ByteBuffer.allocateDirect(MAX_MESSAGE_BYTES);
  private final Set<String> warnings = new HashSet<>();

  RtcStack(RtcConfig config, Generations.Limits limits) throws IOException {
    policy = new IcePolicy(config);
    try {
      generations = new Generations(limits);
    } catch (RuntimeException | Error e) {
      policy.close();
      throw e;
    }
  }

  /**
   * One message as a direct buffer, valid until the next call. The binding would copy any other
   * kind of buffer twice.
   */
  ByteBuffer join(List<ByteBuffer> parts) {
    if (parts.size() == 1 && parts.get(0).isDirect()) {
      return parts.get(0);
    }
    outgoing.clear();
    for (ByteBuffer part : parts) {
      outgoing.put(part.duplicate());
    }
    return outgoing.flip();
  }

  void useRelays(List<String> urls, String username, String password) {
    try {
      if (policy.useRelays(
          urls.stream().map(url -> TurnServer.of(url, username, password)).toList())) {
        usualCandidates.forget();
      }
    } catch (IllegalArgumentException e) {
      warnOnce("The tracker's TURN servers are not used: " + e.getMessage());
    }
  }

  /** Logs a fault of the configuration once, as every link would otherwise report it again. */
  void warnOnce(String warning) {
    if (warnings.add(warning)) {
      LoggerFactory.getLogger(WebRtcLinks.class).warn(warning);
    }
  }

  void dispose() {
    generations.dispose();
    policy.close();
  }
}
