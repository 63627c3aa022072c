package dev.segswarm.player;

import dev.segswarm.player.QualityChooser.Conditions;
import java.time.Duration;
import java.util.function.Predicate;

/** The default choice of quality. Times are in seconds. */
final class StandardQuality {
  /** The shares of the link that a track may need. The gap between them prevents flapping. */
  private static final double LINK_TO_RISE = 0.8;

  private static final double LINK_TO_STAY = 0.95;

  /** The shares of the buffer that loading one segment may use up. */
  private static final double BUFFER_TO_RISE = 0.6;

  private static final double BUFFER_TO_STAY = 0.8;

  /** Outlasts most dips of a link, so that one slow segment does not change the picture. */
  private static final double AMPLE_BUFFER = 15;

  /** A player that starts three segments behind the live edge has about two when it asks. */
  private static final double AMPLE_LIVE_SEGMENTS = 1.5;

  /** Starts quickly on a mobile link, with a segment that is large enough to measure it. */
  private static final long STARTING_BITRATE = 1_000_000;

  private StandardQuality() {}

  static MediaTrack choose(Conditions now) {
    double buffered = seconds(now.buffered());
    double segment = seconds(now.segmentDuration());
    return now.bandwidth().isPresent()
        ? byBandwidth(now, now.bandwidth().getAsLong(), buffered, segment)
        : byBuffer(now, buffered, segment);
  }

  private static MediaTrack byBandwidth(
      Conditions now, long bandwidth, double buffered, double segment) {
    // With nothing to play the viewer waits anyway, and a fraction of a segment is not felt.
    double time = Math.max(buffered, segment / 2);
    return best(
        now,
        track -> {
          double share = (double) track.bitrate() / Math.max(1, bandwidth);
          double loading = share * segment;
          if (track.bitrate() > now.current().bitrate()) {
            return share <= LINK_TO_RISE && loading <= BUFFER_TO_RISE * time;
          }
          return (share <= LINK_TO_STAY && loading <= BUFFER_TO_STAY * time)
              || buffered - loading >= AMPLE_BUFFER;
        });
  }

  /** Rises a step at a time, when even a link that just carries the current track is no risk. */
  private static MediaTrack byBuffer(Conditions now, double buffered, double segment) {
    if (buffered < segment / 2) {
      return best(now, track -> track.bitrate() <= STARTING_BITRATE);
    }
    long current = Math.max(1, now.current().bitrate());
    long next =
        now.tracks().stream()
            .mapToLong(MediaTrack::bitrate)
            .filter(bitrate -> bitrate > current)
            .min()
            .orElse(current);
    double enough =
        now.live()
            ? AMPLE_LIVE_SEGMENTS * segment
            : Math.min(AMPLE_BUFFER, segment * (1 + (double) next / current));
    long limit = buffered >= enough ? next : current;
    return best(now, track -> track.bitrate() <= limit);
  }

  /** The highest track that passes, or else the lowest. Of two alike, the current one stays. */
  private static MediaTrack best(Conditions now, Predicate<MediaTrack> passes) {
    MediaTrack best =
        now.tracks().stream().filter(passes).reduce(now.tracks().get(0), (lower, higher) -> higher);
    boolean alike = best.bitrate() == now.current().bitrate();
    return alike && now.tracks().contains(now.current()) ? now.current() : best;
  }

  private static double seconds(Duration time) {
    return time.toMillis() / 1000.0;
  }
}
