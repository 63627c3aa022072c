package dev.segswarm.player.internal;

import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestKind;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.manifest.internal.model.Traits;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.MissingResourceException;
import org.jspecify.annotations.Nullable;

/** Which of a manifest's renditions there are to choose from. Any thread may use this. */
public final class Choice {
  /** The bibliographic codes of ISO 639-2, which broadcasters often use, and the usual ones. */
  private static final String SYNONYMS =
      " alb=sqi arm=hye baq=eus bur=mya chi=zho cze=ces dut=nld fre=fra geo=kat ger=deu gre=ell"
          + " ice=isl mac=mkd mao=mri may=msa per=fas rum=ron slo=slk tib=bod wel=cym";

  private Choice() {}

  /** Those with segments of their own: no redundant copy, nor audio that is inside the video. */
  public static List<Rendition> playable(Manifest top) {
    return top.renditions().stream().filter(r -> isPlayable(top, r)).toList();
  }

  public static boolean isPlayable(Manifest top, Rendition rendition) {
    return (top.kind() != ManifestKind.HLS_MASTER || rendition.playlist() != null)
        && originalOf(rendition) == null;
  }

  /** The id of the rendition of which this is a redundant copy, if it is one. */
  public static @Nullable String originalOf(Rendition rendition) {
    if (rendition.placement() instanceof Placement.Variant variant) {
      return variant.backupOf();
    }
    return rendition.placement() instanceof Placement.Alternative other ? other.backupOf() : null;
  }

  /** The playable renditions of the period that holds a time; all of them without periods. */
  public static List<Rendition> at(Manifest top, Duration time) {
    List<Rendition> playable = playable(top);
    String period = playable.isEmpty() ? "" : periodOf(playable.get(0));
    for (Rendition rendition : playable) {
      if (rendition.placement() instanceof Placement.InPeriod in
          && in.periodStart().compareTo(time) <= 0) {
        period = in.period();
      }
    }
    String chosen = period;
    return playable.stream().filter(r -> periodOf(r).equals(chosen)).toList();
  }

  /** The time whose period a new player begins in. */
  public static Duration startOf(Manifest top, Instant now) {
    Instant zero = top.refresh().availabilityStart();
    return top.live() && zero != null ? Duration.between(zero, now) : Duration.ZERO;
  }

  /** Those of a type that can be played along with a main rendition. */
  public static List<Rendition> beside(Rendition main, TrackType type, List<Rendition> among) {
    Map<TrackType, String> groups =
        main.placement() instanceof Placement.Variant variant ? variant.groups() : null;
    return among.stream()
        .filter(r -> r.type() == type && r != main)
        .filter(
            r ->
                groups == null
                    || (r.placement() instanceof Placement.Alternative alternative
                        && alternative.group().equals(groups.get(type))))
        .toList();
  }

  /** The renditions that set a player's pace: the video, or else the audio. */
  public static List<Rendition> mains(List<Rendition> among) {
    List<Rendition> leading =
        among.stream().filter(r -> !(r.placement() instanceof Placement.Alternative)).toList();
    List<Rendition> video = leading.stream().filter(r -> r.type() == TrackType.VIDEO).toList();
    return video.isEmpty()
        ? leading.stream().filter(r -> r.type() == TrackType.AUDIO).toList()
        : video;
  }

  /** The one that the manifest marks as its default, or else the first. */
  public static @Nullable Rendition preferred(List<Rendition> among) {
    return among.stream()
        .filter(r -> r.traits().preferred())
        .findFirst()
        .orElse(among.isEmpty() ? null : among.get(0));
  }

  /** The rendition of its type that is most like one of another period, if there is any. */
  public static @Nullable Rendition closest(Rendition like, List<Rendition> among) {
    Traits wanted = like.traits();
    return among.stream()
        .filter(r -> r.type() == like.type())
        .min(
            Comparator.comparing((Rendition r) -> !r.traits().language().equals(wanted.language()))
                .thenComparing(r -> !r.traits().roles().equals(wanted.roles()))
                .thenComparingLong(r -> Math.abs(r.traits().bitrate() - wanted.bitrate())))
        .orElse(null);
  }

  /** Whether two tags name one language, as "en", "eng" and "en-GB" do. */
  public static boolean sameLanguage(String one, String other) {
    return !one.isEmpty() && language(one).equals(language(other));
  }

  private static String language(String tag) {
    String primary = tag.toLowerCase(Locale.ROOT).split("[-_]", 2)[0];
    int synonym = SYNONYMS.indexOf(" " + primary + "=");
    if (synonym >= 0) {
      return SYNONYMS.substring(synonym + 5, synonym + 8);
    }
    try {
      return primary.length() == 2 ? Locale.forLanguageTag(primary).getISO3Language() : primary;
    } catch (MissingResourceException unknownCode) {
      return primary;
    }
  }

  /** Whether it is a redundant copy of another. */
  public static boolean isBackup(Rendition rendition) {
    return originalOf(rendition) != null;
  }

  /** Whether the variants lie on named pathways, which declares their copies to be the same. */
  public static boolean hasPathways(Manifest top) {
    return top.renditions().stream()
        .anyMatch(r -> r.placement() instanceof Placement.Variant on && !on.pathway().equals("."));
  }

  /** Empty without periods. */
  public static String periodOf(Rendition rendition) {
    return rendition.placement() instanceof Placement.InPeriod in ? in.period() : "";
  }
}
