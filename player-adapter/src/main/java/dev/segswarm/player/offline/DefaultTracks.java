package dev.segswarm.player.offline;

import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.TrackType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.MissingResourceException;
import java.util.Optional;
import java.util.stream.Collectors;

/** Chooses one video, one audio and all subtitles: for each period, or to suit an HLS variant. */
final class DefaultTracks {
  private static final Comparator<Rendition> BY_SIZE =
      Comparator.comparingInt((Rendition one) -> one.traits().height())
          .thenComparingLong(one -> one.traits().bitrate());

  /** The bibliographic codes of ISO 639-2 that differ from the terminological ones. */
  private static final String SYNONYMS =
      " alb=sqi arm=hye baq=eus bur=mya chi=zho cze=ces dut=nld fre=fra geo=kat ger=deu gre=ell"
          + " ice=isl mac=mkd mao=mri may=msa per=fas rum=ron slo=slk tib=bod wel=cym";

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
                Collectors.groupingBy(
                    DefaultTracks::period, LinkedHashMap::new, Collectors.toList()));
    List<Rendition> chosen = new ArrayList<>();
    periods.values().forEach(period -> chooseWithin(period, chosen));
    return chosen;
  }

  /** 2 for the very language that was asked for, 1 for another region or spelling of it. */
  int languageMatch(Rendition rendition) {
    String spoken = rendition.traits().language();
    if (language.isEmpty() || !primary(spoken).equals(primary(language))) {
      return 0;
    }
    return spoken.equalsIgnoreCase(language.replace('_', '-')) ? 2 : 1;
  }

  private void chooseWithin(List<Rendition> all, List<Rendition> chosen) {
    List<Rendition> main =
        all.stream().filter(one -> !(one.placement() instanceof Placement.Alternative)).toList();
    Optional<Rendition> lead =
        video(ofType(main, TrackType.VIDEO), all).or(() -> audio(ofType(main, TrackType.AUDIO)));
    lead.ifPresent(chosen::add);
    List<Rendition> rest = lead.map(one -> companions(one, all)).orElse(all);
    boolean isVariant = lead.isPresent() && lead.get().placement() instanceof Placement.Variant;
    if (isVariant) {
      ofType(rest, TrackType.VIDEO).stream()
          .max(Comparator.comparing(angle -> angle.traits().preferred()))
          .ifPresent(chosen::add);
    }
    if (isVariant || lead.map(Rendition::type).orElse(null) != TrackType.AUDIO) {
      audio(ofType(rest, TrackType.AUDIO)).ifPresent(chosen::add);
    }
    chosen.addAll(ofType(rest, TrackType.TEXT));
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
        && ofType(companions(video, all), TrackType.AUDIO).stream()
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

  /** What can play along with a rendition: in HLS, the members of its groups. */
  private static List<Rendition> companions(Rendition lead, List<Rendition> all) {
    if (!(lead.placement() instanceof Placement.Variant variant)) {
      return all;
    }
    return all.stream()
        .filter(
            one ->
                one.placement() instanceof Placement.Alternative alternative
                    && alternative.group().equals(variant.groups().get(one.type())))
        .toList();
  }

  private static boolean isSideTrack(Rendition audio) {
    return audio.traits().roles().stream()
        .anyMatch(role -> role.contains("commentary") || role.contains("descri"));
  }

  private static List<Rendition> ofType(List<Rendition> renditions, TrackType type) {
    return renditions.stream().filter(one -> one.type() == type).toList();
  }

  private static String period(Rendition rendition) {
    return rendition.placement() instanceof Placement.InPeriod place ? place.period() : "";
  }

  /** "de", "de-AT", "deu" and "ger" are all "deu". */
  private static String primary(String tag) {
    String code = tag.toLowerCase(Locale.ROOT).split("[-_]", 2)[0];
    int synonym = SYNONYMS.indexOf(" " + code + "=");
    try {
      return synonym >= 0
          ? SYNONYMS.substring(synonym + 5, synonym + 8)
          : code.length() == 2 ? Locale.forLanguageTag(code).getISO3Language() : code;
    } catch (MissingResourceException unknownCode) {
      return code;
    }
  }
}
