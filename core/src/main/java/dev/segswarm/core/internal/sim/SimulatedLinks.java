package dev.segswarm.core.internal.sim;

import dev.segswarm.transport.internal.link.Link;
import dev.segswarm.transport.internal.link.LinkFactory;
import dev.segswarm.transport.internal.link.LinkListener;
import java.util.Optional;

/** One host's supply of links. */
final class SimulatedLinks implements LinkFactory {
  private final Host host;

  SimulatedLinks(Host host) {
    this.host = host;
  }

  @Override
  public Link offer(LinkListener listener) {
    return new SimulatedLink(host, listener, null);
  }

  @Override
  public Link answer(String offerSdp, LinkListener listener) {
    return new SimulatedLink(host, listener, offerSdp);
  }

  @Override
  public Optional<String> unsupportedReason() {
    return Optional.empty();
  }

  /** Closes nothing, so that a test can see whether the node closed its own links. */
  @Override
  public void close() {}
}
