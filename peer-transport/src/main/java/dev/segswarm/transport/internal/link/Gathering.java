package dev.segswarm.transport.internal.link;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Collects one link's candidates and decides when its description can be sent. WebRTC reports that
 * gathering is complete 100 ms after the last local candidate at best, and after many seconds if
 * one interface cannot reach a STUN server. So a link waits only until it has as many candidates as
 * earlier links found.
 */
final class Gathering {
  /** How many candidates of each type links find on this network. Shared by all of them. */
  static final class Usual {
    private final Map<String, Integer> counts = new HashMap<>();

    /** There are other servers now, so the next link waits for all that it can find. */
    void forget() {
      counts.clear();
    }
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

  /** Called when gathering is complete or has timed out. */
  void stopWaiting() {
    waitedOut = true;
  }

  /**
   * Called when an answerer's connectivity checks have reached the offerer. WebRTC then stops
   * gathering, so this link's candidates are incomplete and are not used as the expectation for
   * later links.
   */
  void routeFound() {
    routeFound = true;
  }

  /** Whether neither a candidate nor a route to the peer has been found. */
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
