package dev.segswarm.player.offline;

import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.player.internal.Choice;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Chooses one video, one audio and all subtitles: for each period, or to suit an HLS variant. */
final class DefaultTracks {
  private static final Comparator<Rendition> BY_SIZE =
      Comparator.comparingInt((Rendition one) -> one.traits().height())
          .thenComparingLong(one -> one.traits().bitrate());

  private final int maxHeight;
  private final String language;

  DefaultTracks(int maxHeight, String language) {
    this.maxHeight = maxHeight;
    this.language = language;
  }

  List<Rendition> choose(List<Rendition> all) {
    Map<String, List<Rendition>> periods =
        all.stream()
            .collect(
                Collectors.groupingBy(Choice::periodOf, LinkedHashMap::new, Collectors.toList()));
    List<Rendition> chosen = new ArrayList<>();
    periods.values().forEach(period -> chooseWithin(period, chosen));
    return chosen;
  }

  /** 2 for the very language that was asked for, 1 for another region or spelling of it. */
  int languageMatch(Rendition rendition) {
    String spoken = rendition.traits().language();
    if (!Choice.sameLanguage(language, spoken)) {
      return 0;
    }
    return spoken.equalsIgnoreCase(language.replace('_', '-')) ? 2 : 1;
  }

  private void chooseWithin(List<Rendition> all, List<Rendition> chosen) {
    List<Rendition> mains = Choice.mains(all);
    boolean seen = !mains.isEmpty() && mains.get(0).type() == TrackType.VIDEO;
    Rendition lead = (seen ? video(mains, all) : audio(mains)).orElse(null);
    if (lead == null) {
      all.stream().filter(one -> one.type() == TrackType.TEXT).forEach(chosen::add);
      return;
    }
    chosen.add(lead);
    boolean isVariant = lead.placement() instanceof Placement.Variant;
    if (isVariant) {
      Optional.ofNullable(Choice.preferred(Choice.beside(lead, TrackType.VIDEO, all)))
          .ifPresent(chosen::add);
    }
    if (isVariant || seen) {
      audio(Choice.beside(lead, TrackType.AUDIO, all)).ifPresent(chosen::add);
    }
    chosen.addAll(Choice.beside(lead, TrackType.TEXT, all));
  }

  /** The language comes first, since in HLS it may be on offer with only some of the variants. */
  private Optional<Rendition> video(List<Rendition> videos, List<Rendition> all) {
    List<Rendition> speaking = videos.stream().filter(one -> speaks(one, all)).toList();
    List<Rendition> candidates = speaking.isEmpty() ? videos : speaking;
    List<Rendition> measured =
        candidates.stream().filter(one -> one.traits().height() > 0).toList();
    return measured.stream()
        .filter(one -> one.traits().height() <= maxHeight)
        .max(BY_SIZE)
        .or(() -> (measured.isEmpty() ? candidates : measured).stream().min(BY_SIZE));
  }

  private boolean speaks(Rendition video, List<Rendition> all) {
    return !language.isEmpty()
        && video.placement() instanceof Placement.Variant
        && Choice.beside(video, TrackType.AUDIO, all).stream()
            .anyMatch(audio -> languageMatch(audio) > 0);
  }

  /** The best of its language. With no other sign, the language is that of the first listed. */
  private Optional<Rendition> audio(List<Rendition> audios) {
    return audios.stream()
        .max(
            Comparator.comparing((Rendition one) -> languageMatch(one) > 0)
                .thenComparing(one -> !isSideTrack(one))
                .thenComparingInt(this::languageMatch)
                .thenComparing(one -> one.traits().preferred())
                .thenComparing(
                    one -> one.traits().language().equals(audios.get(0).traits().language()))
                .thenComparingLong(one -> one.traits().bitrate()));
  }

  private static boolean isSideTrack(Rendition audio) {
    return audio.traits().roles().stream()
        .anyMatch(role -> role.contains("commentary") || role.contains("descri"));
  }
}
