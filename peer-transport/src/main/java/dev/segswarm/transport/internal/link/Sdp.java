package dev.segswarm.transport.internal.link;

import java.util.List;
import java.util.function.Predicate;

/** Edits session descriptions on their way out and in. */
final class Sdp {
  static final int MAX_CHARS = 32 * 1024;
  static final int MAX_CANDIDATES = 32;

  private Sdp() {}

  /** Adds candidates to a description of ours, which ends with its only media section. */
  static String withCandidates(String sdp, List<Candidate> candidates) {
    StringBuilder result = new StringBuilder(sdp);
    for (Candidate candidate : candidates) {
      result.append(candidate.line()).append("\r\n");
    }
    return result.toString();
  }

  /**
   * Reduces a stranger's description to what may reach the native parser. Candidates that name a
   * host are dropped, browsers' {@code .local} ones included: each would cost a thread and a DNS
   * query, and such a peer shows its address with its first packet anyway.
   *
   * @throws IllegalArgumentException unless it describes a data channel and nothing else
   */
  static String screened(String sdp, Predicate<Candidate> tried) {
    if (sdp.length() > MAX_CHARS) {
      throw new IllegalArgumentException("it is over the limit of " + MAX_CHARS + " characters");
    }
    StringBuilder result = new StringBuilder(sdp.length());
    int sections = 0;
    int candidates = 0;
    for (String line : sdp.lines().toList()) {
      if (line.startsWith("m=") && (!line.startsWith("m=application ") || ++sections > 1)) {
        throw new IllegalArgumentException("it asks for more than a data channel");
      }
      if (line.startsWith("a=candidate")) {
        Candidate candidate = Candidate.parse(line);
        if (candidate == null || !tried.test(candidate) || ++candidates > MAX_CANDIDATES) {
          continue;
        }
      }
      if (!line.isBlank()) {
        result.append(line).append("\r\n");
      }
    }
    if (sections == 0) {
      throw new IllegalArgumentException("it describes no data channel");
    }
    // The native library would report this one on standard error.
    if (result.indexOf("\na=fingerprint:") < 0) {
      throw new IllegalArgumentException("it has no fingerprint");
    }
    return result.toString();
  }
}
