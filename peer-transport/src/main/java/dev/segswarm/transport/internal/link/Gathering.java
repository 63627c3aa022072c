package dev.segswarm.transport.internal.link;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Collects one link's candidates and says when its description can leave. WebRTC calls gathering
 * complete 100 ms after the last local candidate at best, and after many seconds if one interface
 * cannot reach a STUN server. So a link only waits until it has what earlier links found.
 */
final class Gathering {
  /** How many candidates of each type links find on this network. Shared by all of them. */
  static final class Usual {
    private final Map<String, Integer> counts = new HashMap<>();
  }

  private final Usual usual;
  private final List<Candidate> candidates = new ArrayList<>();
  private final Map<String, Integer> counts = new HashMap<>();
  private boolean waitedOut;
  private boolean routeFound;
  private boolean left;

  Gathering(Usual usual) {
    this.usual = usual;
  }

  /** Late candidates count too: they make later links wait for a server that has come back. */
  void add(Candidate candidate) {
    for (Candidate known : candidates) {
      if (known.port() == candidate.port() && known.address().equals(candidate.address())) {
        return;
      }
    }
    candidates.add(candidate);
    int count = counts.merge(candidate.type(), 1, Integer::sum);
    if (!usual.counts.isEmpty()) {
      usual.counts.merge(candidate.type(), count, Math::max);
    }
  }

  /** Gathering is complete, or has had its time. */
  void stopWaiting() {
    waitedOut = true;
  }

  /**
   * An answerer's checks have reached the offerer, who learns our address from them. WebRTC then
   * stops gathering, so what was found says nothing about the network.
   */
  void routeFound() {
    routeFound = true;
  }

  /** Whether there is nothing that a description could offer. */
  boolean isFruitless() {
    return candidates.isEmpty() && !routeFound;
  }

  /** The candidates to send, the first time that they suffice. */
  Optional<List<Candidate>> takeIfReady() {
    if (left || isFruitless() || !(routeFound || waitedOut || hasTheUsual())) {
      return Optional.empty();
    }
    left = true;
    if (waitedOut && !routeFound) {
      usual.counts.clear();
      usual.counts.putAll(counts);
    }
    return Optional.of(List.copyOf(candidates));
  }

  private boolean hasTheUsual() {
    return !usual.counts.isEmpty()
        && usual.counts.entrySet().stream()
            .allMatch(type -> counts.getOrDefault(type.getKey(), 0) >= type.getValue());
  }
}
