package dev.segswarm.player.internal;

import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.TrackType;
import java.util.Arrays;

/**
 * The bitrates among which a player chooses, and the response times that leave its choice as it
 * would be without us. Players divide bytes by time, hls.js and Shaka from the request on and
 * dash.js from the first byte on, and go up to a rendition that needs at most 70% of the result.
 */
final class Ladder {
  /** The shares of a segment's length that responses may take. Shaka adds the two together. */
  private static final double MAIN_SHARE = 0.6;

  private static final double SIDE_SHARE = 0.1;

  /** From this share of the link on, a rendition may be more than the link can carry. */
  private static final double SAFE_LOAD = 0.8;

  /** Makes up for the time that players count and the origin's speed leaves out. */
  private static final double HEADROOM = 1.15;

  private final TrackType type;
  private final long[] bitrates;

  Ladder(Manifest top) {
    boolean video = top.renditions().stream().anyMatch(r -> r.type() == TrackType.VIDEO);
    type = video ? TrackType.VIDEO : TrackType.AUDIO;
    long[] all =
        top.renditions().stream()
            .filter(r -> r.type() == type && r.traits().bitrate() > 0)
            .mapToLong(r -> r.traits().bitrate())
            .distinct()
            .sorted()
            .toArray();
    // Periods that have one rendition each offer no choice, even if their bitrates differ.
    long periods =
        top.renditions().stream()
            .map(r -> r.placement() instanceof Placement.InPeriod in ? in.period() : "")
            .distinct()
            .count();
    long rungs = top.renditions().stream().filter(r -> r.type() == type).count();
    bitrates = all.length > 1 && rungs > periods ? all : new long[0];
  }

  boolean offersChoice() {
    return bitrates.length > 0;
  }

  /**
   * How long a response may take before the player would think less of its link, in nanoseconds.
   *
   * @param link the origin's speed in bits per second, or 0 if it is not known
   */
  long patience(Rendition rendition, long duration, double link) {
    if (!offersChoice()) {
      return NEVER;
    }
    if (rendition.type() != type) {
      return (long) (SIDE_SHARE * duration);
    }
    long affordable =
        Arrays.stream(bitrates).filter(b -> link == 0 || b <= link).max().orElse(bitrates[0]);
    double load = Math.min(1, (double) rendition.traits().bitrate() / affordable);
    return (long) (MAIN_SHARE * duration * load);
  }

  /** The most bits per second, counted from the request, that tempt no player too far; or 0. */
  double pace(Rendition rendition, double link) {
    long tempting = Arrays.stream(bitrates).filter(b -> b > SAFE_LOAD * link).min().orElse(0);
    if (link == 0 || tempting == 0 || rendition.type() != type) {
      return 0;
    }
    // Any speed short of that rendition's leads to the same choice. The highest leaves most room
    // for the player's own delays, which would otherwise keep it below what it can afford.
    return Math.max(HEADROOM * link, SAFE_LOAD * tempting);
  }

  /** The same counted from the first byte, for a response that was held back before it. */
  double burst(double link) {
    double unaffordable = Arrays.stream(bitrates).filter(b -> b > link).min().orElse(0);
    return Math.max(HEADROOM * link, unaffordable);
  }
}
