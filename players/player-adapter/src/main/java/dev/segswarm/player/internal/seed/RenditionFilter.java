package dev.segswarm.player.internal.seed;

import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.player.internal.Choice;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** Which of a stream's renditions to seed. What a manifest does not state passes. Immutable. */
public record RenditionFilter(
    int minHeight,
    int maxHeight,
    long minBitrate,
    long maxBitrate,
    List<String> languages,
    boolean subtitles) {

  /** The video that passes, with the audio and subtitles that go with it; or nothing. */
  List<Rendition> choose(Manifest top) {
    List<Rendition> all = candidates(top);
    boolean hasVideo = all.stream().anyMatch(each -> each.type() == TrackType.VIDEO);
    TrackType leading = hasVideo ? TrackType.VIDEO : TrackType.AUDIO;
    Predicate<Rendition> leads =
        each ->
            each.placement() instanceof Placement.Variant
                || (each.type() == leading && !(each.placement() instanceof Placement.Alternative));
    List<Rendition> spoken =
        all.stream()
            .filter(each -> subtitles || each.type() != TrackType.TEXT)
            .filter(this::isInLanguage)
            .toList();
    List<Rendition> mains = spoken.stream().filter(leads).filter(this::isInRange).toList();
    if (mains.isEmpty() || (hasAudio(all) && !hasAudio(spoken))) {
      return all.stream().anyMatch(leads) ? List.of() : spoken;
    }
    Set<Rendition> chosen = new LinkedHashSet<>(mains);
    List<Rendition> others = spoken.stream().filter(leads.negate()).toList();
    for (Rendition main : top.kind().isHls() ? mains : mains.subList(0, 1)) {
      for (TrackType type : List.of(TrackType.VIDEO, TrackType.AUDIO, TrackType.TEXT)) {
        chosen.addAll(Choice.beside(main, type, others));
      }
    }
    return List.copyOf(chosen);
  }

  /** How much of a video passes, given the bytes of its files by their lines. */
  long bytesOf(Map<Integer, Long> sizes) {
    return sizes.entrySet().stream()
        .filter(file -> isInRange(file.getKey()))
        .mapToLong(Map.Entry::getValue)
        .sum();
  }

  /** All that could be seeded. Players fetch thumbnails and I-frames without peers. */
  static List<Rendition> candidates(Manifest top) {
    return Choice.playable(top).stream()
        .filter(each -> each.type() != TrackType.THUMBNAIL && each.type() != TrackType.TRICK)
        .toList();
  }

  private boolean isInRange(Rendition rendition) {
    int height = rendition.traits().height();
    long bitrate = rendition.traits().bitrate();
    return isInRange(height) && (bitrate == 0 || (bitrate >= minBitrate && bitrate <= maxBitrate));
  }

  private boolean isInRange(int height) {
    return height == 0 || (height >= minHeight && height <= maxHeight);
  }

  private boolean isInLanguage(Rendition rendition) {
    return languages.isEmpty()
        || !hasLanguage(rendition)
        || languages.stream()
            .anyMatch(tag -> Choice.sameLanguage(tag, rendition.traits().language()));
  }

  private static boolean hasAudio(List<Rendition> renditions) {
    return renditions.stream().anyMatch(each -> each.type() == TrackType.AUDIO);
  }

  private static boolean hasLanguage(Rendition rendition) {
    String language = rendition.traits().language();
    return rendition.type() != TrackType.VIDEO && !language.isEmpty() && !language.equals("und");
  }
}
