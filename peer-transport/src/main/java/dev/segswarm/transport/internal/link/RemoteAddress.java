package dev.segswarm.transport.internal.link;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The peer's address on a link. WebRTC hides an address that it first saw on a packet, even if the
 * peer's description names it a moment later. Such an address is looked up in the description by
 * its port. Any thread may use this.
 */
final class RemoteAddress {
  private List<Candidate> described = List.of();
  private String chosen = "";
  private int port;

  synchronized void described(String sdp) {
    described = sdp.lines().map(Candidate::parse).filter(Objects::nonNull).toList();
  }

  synchronized void chosen(@Nullable String address, int port) {
    this.chosen = address == null || address.endsWith(".invalid") ? "" : address;
    this.port = port;
  }

  /** The address and port, or empty if the peer has not disclosed them. */
  synchronized String text() {
    String address = chosen;
    if (address.isEmpty()) {
      List<Candidate> matches = described.stream().filter(each -> each.port() == port).toList();
      if (matches.size() != 1) {
        return "";
      }
      address = matches.get(0).address().getHostAddress();
    }
    return (address.contains(":") ? "[" + address + "]" : address) + ":" + port;
  }
}
