package dev.segswarm.transport.internal.link;

import java.util.List;
import java.util.Optional;

/** Makes links, real or simulated. */
public interface LinkFactory extends AutoCloseable {
  /**
   * Starts a link. The listener gets the offer to send, and the answer goes to {@link Link#accept}.
   */
  Link offer(LinkListener listener);

  /** Starts a link from another peer's offer. The listener gets the answer to send. */
  Link answer(String offerSdp, LinkListener listener);

  /** Why no link can be made here, once that is known. Every link then closes at once. */
  Optional<String> unsupportedReason();

  /** What the latest offer found, for status pages. */
  default Reach reach() {
    return Reach.UNKNOWN;
  }

  /**
   * Has later links use these TURN servers too, in place of those given before. A platform without
   * NATs has no use for them.
   */
  default void useRelays(List<String> urls, String username, String password) {}

  /** Closes every link and ends all threads. */
  @Override
  void close();
}
