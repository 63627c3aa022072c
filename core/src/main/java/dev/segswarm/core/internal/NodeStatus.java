package dev.segswarm.core.internal;

import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.core.Segment;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.link.Reach;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A node's state at one moment, for status pages and metrics. Immutable. Only the renditions' keys
 * and the segments may hold tokens, so those are not shown as they are.
 *
 * @param httpBytes segment bytes from the origin since the start, rejected ones included
 * @param p2pBytes the same from peers
 * @param webRtcProblem why no link can be made, if so
 * @param segments the latest that were loaded, oldest first
 */
public record NodeStatus(
    String peerId,
    long httpBytes,
    long p2pBytes,
    long uploadedBytes,
    Counts counts,
    @Nullable String webRtcProblem,
    Reach reach,
    boolean originIgnoresRanges,
    List<TrackerStatus> trackers,
    List<SwarmStatus> swarms,
    List<PeerStatus> peers,
    List<Arrival> segments) {

  /** A peer that shares several renditions is listed for each, and counts once. */
  public int peerCount() {
    return (int) peers.stream().map(PeerStatus::id).distinct().count();
  }

  /**
   * Totals since the start.
   *
   * @param linksFailed links that were answered and never opened
   * @param peersBanned peers that sent wrong bytes
   * @param reserveBytes bytes from the origin that peers were offering, and had more time for but
   *     for the reserve
   * @param hashListErrors segments for which the origin's own bytes do not match the hash list
   * @param trustFallbacks how often a swarm met so many lies that it went to the origin alone for a
   *     while
   */
  public record Counts(
      long segmentsLoaded,
      long segmentErrors,
      long spotChecks,
      long spotCheckBytes,
      long linksOpened,
      long linksFailed,
      long peersBanned,
      long reserveBytes,
      long hashListErrors,
      long trustFallbacks) {}

  /** A tracker, with the reason if it is unreachable or has refused us. */
  public record TrackerStatus(String url, State state, String reason) {
    /** Where the socket stands. */
    public enum State {
      CONNECTING,
      CONNECTED,
      UNREACHABLE,
      REFUSING
    }
  }

  /**
   * A rendition's swarm. Its size is the trackers' count, with us, or 0 before any reply.
   *
   * @param forbiddance why the operator's tracker keeps this node out of it, if it does
   */
  public record SwarmStatus(
      String key,
      String label,
      int size,
      int peers,
      int segmentsHeld,
      ViewerReport.Obstacle forbiddance) {}

  /** A connected peer. {@code extended} is whether it speaks segswarm's own messages. */
  public record PeerStatus(
      String id,
      String key,
      String swarm,
      String address,
      Dialect dialect,
      boolean extended,
      long bytesPerSecond,
      long downloadedBytes,
      long uploadedBytes) {}

  /** A loaded segment, and where its bytes came from. */
  public record Arrival(
      String key,
      String swarm,
      Segment segment,
      long sequence,
      Instant at,
      long httpBytes,
      long p2pBytes) {}
}
