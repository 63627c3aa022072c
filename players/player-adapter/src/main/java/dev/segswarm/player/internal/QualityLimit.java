package dev.segswarm.player.internal;

import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.Rendition;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** The best that a viewer wants. What a manifest does not state is within it. Immutable. */
public record QualityLimit(int maxHeight, long maxBitrate) {
  public static final QualityLimit NONE = new QualityLimit(Integer.MAX_VALUE, Long.MAX_VALUE);

  /** From the lowest quality to the highest. */
  public static final Comparator<Rendition> ORDER =
      Comparator.<Rendition>comparingLong(r -> r.traits().bitrate())
          .thenComparingInt(r -> r.traits().height());

  public QualityLimit {
    if (maxHeight <= 0) {
      throw new IllegalArgumentException("maxHeight must be more than 0, not " + maxHeight);
    }
    if (maxBitrate <= 0) {
      throw new IllegalArgumentException("maxBitrate must be more than 0, not " + maxBitrate);
    }
  }

  public QualityLimit withHeight(int lines) {
    return new QualityLimit(lines, maxBitrate);
  }

  public QualityLimit withBitrate(long bitsPerSecond) {
    return new QualityLimit(maxHeight, bitsPerSecond);
  }

  /** Those that are within it, in their order; or else the lowest alone. */
  public List<Rendition> within(List<Rendition> among) {
    List<Rendition> allowed =
        among.stream()
            .filter(r -> r.traits().height() <= maxHeight && r.traits().bitrate() <= maxBitrate)
            .toList();
    return allowed.isEmpty() ? among.stream().min(ORDER).stream().toList() : allowed;
  }

  /** The manifest without the video that is over it; in a stream without video, such audio. */
  Manifest applyTo(Manifest top) throws ManifestException {
    if (equals(NONE)) {
      return top;
    }
    Set<String> over = new HashSet<>();
    for (List<Rendition> period :
        Choice.playable(top).stream().collect(Collectors.groupingBy(Choice::periodOf)).values()) {
      List<Rendition> mains = Choice.mains(period);
      mains.forEach(main -> over.add(main.id()));
      within(mains).forEach(main -> over.remove(main.id()));
    }
    return over.isEmpty()
        ? top
        : top.keep(
            top.renditions().stream()
                .filter(r -> !over.contains(r.id()) && !over.contains(Choice.originalOf(r)))
                .map(Rendition::id)
                .collect(Collectors.toSet()));
  }
}
