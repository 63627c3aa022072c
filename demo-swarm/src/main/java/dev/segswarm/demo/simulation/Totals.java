package dev.segswarm.demo.simulation;

/** The honest viewers' running totals at one moment. Times are in nanoseconds. */
final class Totals {
  long at;
  long originBytes;
  long playerBytes;
  long played;
  long stalled;
  long stalls;
  long segments;
  long wrongSegments;
  long bans;
  long honestBanned;
  long videoSegments;
  long videoBitrates;
  long switches;
  long uploadedBytes;
  long sentBytes;
  long spotChecks;
  long spotCheckBytes;
  long packets;
  long packetDelay;

  // These are counted at the tracker, and so cover everyone.
  long announces;
  long offers;
  long answers;
  long signallingBytes;

  // These describe the moment, and do not add up over time.
  double demand;
  double uplinks;
  double latency;

  Totals copy() {
    Totals copy = new Totals();
    copy.add(this, 1);
    return copy;
  }

  /** What happened since an earlier moment. */
  Totals since(Totals earlier) {
    Totals difference = copy();
    difference.add(earlier, -1);
    return difference;
  }

  /** The share of what players got that the origin did not send. */
  double offload() {
    return playerBytes == 0 ? 0 : 1 - (double) originBytes / playerBytes;
  }

  double meanQuality() {
    return videoSegments == 0 ? 0 : (double) videoBitrates / videoSegments;
  }

  double stallRatio() {
    return stalled == 0 ? 0 : (double) stalled / (stalled + played);
  }

  private void add(Totals other, int sign) {
    originBytes += sign * other.originBytes;
    playerBytes += sign * other.playerBytes;
    played += sign * other.played;
    stalled += sign * other.stalled;
    stalls += sign * other.stalls;
    segments += sign * other.segments;
    wrongSegments += sign * other.wrongSegments;
    bans += sign * other.bans;
    honestBanned += sign * other.honestBanned;
    videoSegments += sign * other.videoSegments;
    videoBitrates += sign * other.videoBitrates;
    switches += sign * other.switches;

    uploadedBytes += sign * other.uploadedBytes;
    sentBytes += sign * other.sentBytes;
    spotChecks += sign * other.spotChecks;
    spotCheckBytes += sign * other.spotCheckBytes;
    packets += sign * other.packets;
    packetDelay += sign * other.packetDelay;
    offers += sign * other.offers;
    announces += sign * other.announces;
    answers += sign * other.answers;
    signallingBytes += sign * other.signallingBytes;
  }
}
