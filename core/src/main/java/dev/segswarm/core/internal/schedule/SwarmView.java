package dev.segswarm.core.internal.schedule;

import dev.segswarm.core.LoaderSettings;
import java.util.List;

/**
 * All that a scheduler knows, at one moment. Times are on the loop's clock.
 *
 * @param settings those of the track that joined last
 * @param p2pOnly the origin may not be asked for segments
 * @param storeIsBehind fetching more for the store would only fill the heap
 * @param segments in order of need
 */
public record SwarmView(
    long now,
    LoaderSettings settings,
    boolean p2pOnly,
    boolean storeIsBehind,
    Stream stream,
    OriginLink origin,
    Audience audience,
    List<WantedSegment> segments) {
  /** The rendition, with its rate in bytes per second. */
  public record Stream(boolean live, long segmentNanos, double rate) {}

  /**
   * The way to the origin.
   *
   * @param latency the usual time to the first byte
   * @param rate in bytes per second
   * @param lapse the longest recent failure to deliver
   * @param assumedLapse the same, as a node that has seen little must suppose it
   */
  public record OriginLink(long latency, double rate, long lapse, long assumedLapse) {}

  /**
   * The swarm, and this node's place in it.
   *
   * @param size the trackers' count, with this node; 0 if there is none
   * @param searching peers that were here first may be about to connect
   * @param settledAt when those will have had their say, at the latest
   * @param seed this node's part in the {@link Election}
   * @param declaredRate the upload rate that neighbours were last told, in bytes per second
   * @param shortfall the share of recent segments that peers failed to bring in time
   * @param roundTrip the mean of the neighbours'
   * @param needsWitnesses a segment that another has brought in should be brought in again, to
   *     compare
   */
  public record Audience(
      int size,
      List<? extends PeerView> neighbours,
      boolean searching,
      long settledAt,
      boolean gives,
      boolean takes,
      long seed,
      long declaredRate,
      double shortfall,
      long roundTrip,
      boolean needsWitnesses) {}
}
