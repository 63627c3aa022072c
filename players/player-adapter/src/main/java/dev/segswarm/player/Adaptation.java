package dev.segswarm.player;

import dev.segswarm.manifest.internal.model.Codecs;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Traits;
import dev.segswarm.player.internal.Choice;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts a stream's tracks before a chooser, and holds it to them. Any thread may use this. */
final class Adaptation {
  static final Comparator<Rendition> QUALITY =
      Comparator.<Rendition>comparingLong(r -> r.traits().bitrate())
          .thenComparingInt(r -> r.traits().height());

  private static final Logger LOG = LoggerFactory.getLogger(Adaptation.class);

  private final QualityChooser chooser;
  private final StreamOptions limits;
  private volatile boolean warned;

  Adaptation(QualityChooser chooser, StreamOptions limits) {
    this.chooser = chooser;
    this.limits = limits;
  }

  /**
   * The rendition for the next segment.
   *
   * @param among the renditions of the current one's period
   * @param bandwidth in bits per second; 0 if it is not known
   */
  Rendition choose(
      List<Rendition> among,
      Rendition current,
      Duration buffered,
      Duration segment,
      long bandwidth,
      boolean live) {
    List<Rendition> alike =
        Choice.mains(among).stream().filter(r -> canReplace(r, current)).sorted(QUALITY).toList();
    if (alike.isEmpty()) {
      return current;
    }
    List<Rendition> allowed = alike.stream().filter(limits::allows).toList();
    List<MediaTrack> tracks =
        (allowed.isEmpty() ? alike.subList(0, 1) : allowed).stream().map(MediaTrack::new).toList();
    QualityChooser.Conditions conditions =
        new QualityChooser.Conditions(
            tracks,
            new MediaTrack(current),
            buffered,
            segment,
            bandwidth > 0 ? OptionalLong.of(bandwidth) : OptionalLong.empty(),
            live);
    try {
      MediaTrack chosen = chooser.choose(conditions);
      if (chosen == null || !tracks.contains(chosen)) {
        throw new IllegalStateException("it chose " + chosen + ", which is not among " + tracks);
      }
      return chosen.rendition;
    } catch (RuntimeException e) {
      if (!warned) {
        warned = true;
        LOG.warn("The quality chooser failed, so the standard one stands in", e);
      }
      return StandardQuality.choose(conditions).rendition;
    }
  }

  /** Whether a decoder and a viewer would notice no more than the quality. */
  private static boolean canReplace(Rendition other, Rendition current) {
    Traits one = other.traits();
    Traits two = current.traits();
    return other.type() == current.type()
        && one.language().equals(two.language())
        && one.roles().equals(two.roles())
        && one.channels().equals(two.channels())
        && one.mimeType().equals(two.mimeType())
        && isHdr(one) == isHdr(two)
        && (one.codecs().isEmpty() || two.codecs().isEmpty() || family(one).equals(family(two)));
  }

  private static boolean isHdr(Traits traits) {
    return !traits.videoRange().isEmpty() && !traits.videoRange().equals("SDR");
  }

  /** The codecs without their profiles and levels. */
  private static List<String> family(Traits traits) {
    return Codecs.split(traits.codecs()).stream()
        .map(codec -> codec.substring(0, Math.min(codec.length(), 4)))
        .sorted()
        .toList();
  }
}
