package dev.segswarm.demo.simulation;

import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.SECOND;

import java.time.Duration;
import java.util.List;

/** What one run measured, over its honest viewers. Shares are fractions of 1. */
public final class Outcome {
  private final Mode mode;
  private final int viewers;

  private final double viewerMinutes;
  private final List<Totals> samples;
  private final Totals sum;
  private final double watchedBytes;
  private final Distribution startups;
  private final Distribution uploads;
  private final Distribution unasked;
  private final double speed;

  Outcome(
      Mode mode,
      ScenarioValues setup,
      List<Totals> samples,
      double watchedBytes,
      Distribution startups,
      Distribution uploads,
      Distribution unasked,
      double speed) {
    this.mode = mode;
    this.viewers = setup.viewers;

    this.viewerMinutes = (double) setup.viewers * setup.measureFor / MINUTE;
    this.samples = samples;
    this.sum = samples.get(samples.size() - 1).since(samples.get(0));
    this.watchedBytes = watchedBytes;
    this.startups = startups;
    this.uploads = uploads;
    this.unasked = unasked;
    this.speed = speed;
  }

  /** How the viewers got their segments. */
  public Mode mode() {
    return mode;
  }

  /** The scenario's number of viewers. */
  public int viewers() {
    return viewers;
  }

  /**
   * The share of the bytes that players got which the origin did not have to send. It is below 0 if
   * the origin sent more than they got.
   */
  public double offload() {
    return sum.offload();
  }

  /** The most offload that the viewers' uplinks could carry. */
  public double offloadAllowed() {
    double uplinks = samples.stream().mapToDouble(sample -> sample.uplinks).sum();
    double demand = samples.stream().mapToDouble(sample -> sample.demand).sum();
    return demand == 0 ? 0 : Math.min(1, uplinks / demand);
  }

  /** How many times the origin sent each segment that was watched. */
  public double originCopies() {
    return ratio(sum.originBytes, watchedBytes);
  }

  /**
   * Time spent stalled, as a share of that spent playing or stalled. Starts and seeks are apart.
   */
  public double stallRatio() {
    return sum.stallRatio();
  }

  /** How often a buffer ran dry. */
  public long stalls() {
    return sum.stalls;
  }

  /** The median time from opening the stream to the first picture. */
  public Duration startup() {
    return Duration.ofNanos((long) (startups.percentile(50) * SECOND));
  }

  /** The mean distance from the live edge; zero on demand. */
  public Duration latency() {
    double mean =
        samples.stream()
            .mapToDouble(sample -> sample.latency)
            .filter(l -> l > 0)
            .average()
            .orElse(0);
    return Duration.ofNanos((long) mean);
  }

  /** The mean bitrate of the renditions in which players got their video, in bits per second. */
  public double meanQuality() {
    return sum.meanQuality();
  }

  /** How often a player's video went on in another rendition. */
  public long qualitySwitches() {
    return sum.switches;
  }

  /** What a viewer uploads on average, in bits per second. */
  public double meanUpload() {
    return uploads.mean();
  }

  /** What the busiest twentieth of the viewers upload at least, in bits per second. */
  public double highUpload() {
    return uploads.percentile(95);
  }

  /** All else that peers sent each other, headers included, as a share of the segment bytes. */
  public double overhead() {
    return ratio(sum.sentBytes - sum.uploadedBytes, sum.uploadedBytes);
  }

  /** Small requests to the origin for each segment played. */
  public double spotChecksPerSegment() {
    return ratio(sum.spotChecks, sum.segments);
  }

  /** Their bytes, as a share of those that players got. */
  public double spotCheckShare() {
    return ratio(sum.spotCheckBytes, sum.playerBytes);
  }

  /** Segments that reached a player with any wrong byte, from the first moment of the run. */
  public long wrongSegments() {
    return samples.get(samples.size() - 1).wrongSegments;
  }

  /** Those as a share of all segments that reached a player. */
  public double wrongShare() {
    return ratio(wrongSegments(), samples.get(samples.size() - 1).segments);
  }

  /** How often an honest viewer banned an honest peer, from the first moment of the run. */
  public long honestPeersBanned() {
    return samples.get(samples.size() - 1).honestBanned;
  }

  /** Likewise for harmful peers. */
  long harmfulPeersBanned() {
    return samples.get(samples.size() - 1).bans - honestPeersBanned();
  }

  /** The offers that reached the tracker, answered or not, for each viewer and minute. */
  public double offersPerViewerMinute() {
    return sum.offers / viewerMinutes;
  }

  double announcesPerViewerMinute() {
    return sum.announces / viewerMinutes;
  }

  double answersPerViewerMinute() {
    return sum.answers / viewerMinutes;
  }

  /** An estimate of the bytes to and from the tracker, for each viewer and minute. */
  double signallingBytesPerViewerMinute() {
    return sum.signallingBytes / viewerMinutes;
  }

  /** How long a request or command waited in its uplink's queue on average, in seconds. */
  double queueDelay() {
    return ratio(sum.packetDelay, sum.packets) / SECOND;
  }

  /** Simulated time for each unit of real time. Unlike the rest, this differs from run to run. */
  public double speed() {
    return speed;
  }

  List<Totals> samples() {
    return samples;
  }

  Distribution uploads() {
    return uploads;
  }

  /**
   * For each viewer, the segments that the origin sent it, whole or in part, and its player never
   * asked for.
   */
  Distribution unasked() {
    return unasked;
  }

  private static double ratio(double part, double whole) {
    return whole == 0 ? 0 : part / whole;
  }
}
