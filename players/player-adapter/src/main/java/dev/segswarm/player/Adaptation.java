package dev.segswarm.player;

import dev.segswarm.core.internal.Engine;
import dev.segswarm.manifest.internal.model.Codecs;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Traits;
import dev.segswarm.player.internal.Choice;
import dev.segswarm.player.internal.Listing;
import dev.segswarm.player.internal.OpenRendition;
import dev.segswarm.player.internal.QualityLimit;
import dev.segswarm.player.internal.read.OriginBandwidth;
import dev.segswarm.player.internal.read.Quality;
import dev.segswarm.player.internal.read.Step;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts a stream's tracks before a chooser, and holds it to them. Kept on the loop. */
final class Adaptation implements Quality {
  private static final Logger LOG = LoggerFactory.getLogger(Adaptation.class);

  /** What Apple recommends. A master playlist does not say how long its segments are. */
  private static final Duration USUAL_SEGMENT = Duration.ofSeconds(6);

  final OriginBandwidth bandwidth;

  private final Engine engine;
  private final QualityChooser chooser;
  private final QualityLimit limit;
  private final Supplier<Manifest> top;
  private final Supplier<Collection<OpenRendition>> selected;
  private volatile boolean automatic;
  private volatile boolean warned;

  Adaptation(
      Engine engine,
      StreamOptions options,
      Supplier<Manifest> top,
      Supplier<Collection<OpenRendition>> selected) {
    this.engine = engine;
    this.top = top;
    this.selected = selected;
    bandwidth = new OriginBandwidth(engine);
    chooser = options.chooser != null ? options.chooser : QualityChooser.standard();
    limit = options.limit;
    automatic = options.chooser != null;
  }

  @Override
  public boolean isAutomatic() {
    return automatic;
  }

  void setAutomatic(boolean enabled) {
    automatic = enabled;
  }

  /** The rendition to begin with, given the one that the options alone would take. */
  Rendition first(List<Rendition> among, Rendition main) {
    // Another stream of the node may have measured the link.
    long link = (long) (engine.originBytesPerSecond() * Byte.SIZE);
    Duration target = top.get().refresh().targetDuration();
    Duration segment = target.isZero() ? USUAL_SEGMENT : target;
    return automatic ? ask(among, main, Duration.ZERO, segment, link, top.get().live()) : main;
  }

  @Override
  public Rendition choose(Step step, long buffered, long observed) {
    Rendition current = step.rendition().declared();
    List<Rendition> among =
        Choice.playable(top.get()).stream()
            .filter(other -> Choice.periodOf(other).equals(Choice.periodOf(current)))
            .toList();
    return next(among, step.rendition(), Duration.ofNanos(buffered), observed);
  }

  /**
   * The rendition for the next segment. Any thread may ask.
   *
   * @param among the renditions of the current one's period
   * @param observed a speed of the origin that overrules a higher measure; or 0
   */
  Rendition next(List<Rendition> among, OpenRendition current, Duration buffered, long observed) {
    Listing listing = current.listing();
    if (listing == null) {
      return current.declared();
    }
    long believed = bandwidth.believed();
    long link = observed > 0 && (believed == 0 || observed < believed) ? observed : believed;
    long others =
        selected.get().stream()
            .map(OpenRendition::declared)
            .filter(other -> other.type() != current.declared().type())
            .mapToLong(other -> other.traits().bitrate())
            .sum();
    Duration part = listing.live() ? listing.partTarget() : null;
    return ask(
        among,
        current.declared(),
        buffered,
        part != null ? part : Duration.ofNanos(listing.target()),
        link == 0 ? 0 : Math.max(1, link - others),
        listing.live());
  }

  /** The link is in bits per second, or 0 if it is not known. */
  private Rendition ask(
      List<Rendition> among,
      Rendition current,
      Duration buffered,
      Duration segment,
      long link,
      boolean live) {
    List<Rendition> alike =
        Choice.mains(among).stream()
            .filter(r -> canReplace(r, current))
            .sorted(QualityLimit.ORDER)
            .toList();
    if (alike.isEmpty()) {
      return current;
    }
    List<MediaTrack> tracks = limit.within(alike).stream().map(MediaTrack::new).toList();
    QualityChooser.Conditions conditions =
        new QualityChooser.Conditions(
            tracks,
            new MediaTrack(current),
            buffered,
            segment,
            link > 0 ? OptionalLong.of(link) : OptionalLong.empty(),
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
