package dev.segswarm.player.internal.identity;

import dev.segswarm.manifest.internal.model.Codecs;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestKind;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Quirk;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.manifest.internal.model.Traits;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Names DASH and Smooth Streaming renditions as Shaka Player with P2P Media Loader does. */
final class ShakaNames {
  private ShakaNames() {}

  /**
   * By rendition id. The player joins a rendition and its successors in later periods into one
   * stream, whose segments are told apart by their times. That is followed here as long as every
   * period has the same ladder. Where it has not, the player's choice cannot be foreseen, and a
   * wrong guess would mix two renditions, so those periods get no names.
   */
  static Map<String, StockName> of(Manifest manifest) {
    Map<String, List<Rendition>> periods = new LinkedHashMap<>();
    for (Rendition rendition : manifest.renditions()) {
      if (rendition.placement() instanceof Placement.InPeriod place
          && (rendition.type() == TrackType.VIDEO || rendition.type() == TrackType.AUDIO)) {
        periods.computeIfAbsent(place.period(), period -> new ArrayList<>()).add(rendition);
      }
    }
    Map<String, StockName> names = new HashMap<>();
    Map<String, String> oldNames = periods.size() == 1 ? inDialect06(manifest) : Map.of();
    List<Traits> ladder = null;
    Duration taken = Duration.ZERO;
    for (List<Rendition> period : periods.values()) {
      List<Traits> traits = period.stream().map(Rendition::traits).toList();
      ladder = ladder == null ? traits : ladder;
      Placement.InPeriod place = (Placement.InPeriod) period.get(0).placement();
      // Periods that overlap, or may, would have segments with the same numbers.
      if (traits.equals(ladder)
          && taken != null
          && halfSeconds(place.periodStart()) >= halfSeconds(taken)) {
        namePeriod(period, oldNames, names);
        Duration length = place.periodDuration();
        taken = length == null ? null : place.periodStart().plus(length);
      }
    }
    // The player starts such a list later than the period, so its numbers mean other segments.
    manifest.renditions().stream()
        .filter(rendition -> rendition.quirks().contains(Quirk.LIST_STARTS_LATE))
        .forEach(rendition -> names.remove(rendition.id()));
    return names;
  }

  /**
   * The plug-in of dialect 0.6 shares video, by an id that Shaka Player 2 counts up as it reads the
   * Representations, and the AdaptationSets that lack one. Where the player may skip a set, the
   * count ends here.
   */
  private static Map<String, String> inDialect06(Manifest manifest) {
    Map<String, String> suffixes = new HashMap<>();
    int id = 1;
    int set = -1;
    boolean setTakesId = false;
    for (Rendition rendition : manifest.renditions()) {
      Placement.InPeriod place = (Placement.InPeriod) rendition.placement();
      if (manifest.kind() == ManifestKind.SMOOTH
          || !place.periodStart().isZero()
          || place.set() > set + 1
          || place.set() < set
          || rendition.type() == TrackType.THUMBNAIL
          || rendition.quirks().contains(Quirk.SET_IS_CONDITIONAL)) {
        break;
      }
      id += place.set() > set && setTakesId ? 1 : 0;
      set = place.set();
      setTakesId = rendition.quirks().contains(Quirk.SET_WITHOUT_ID);
      suffixes.put(rendition.id(), "+V" + id++);
    }
    return suffixes;
  }

  private static long halfSeconds(Duration time) {
    return time.toMillis() / 500;
  }

  private static void namePeriod(
      List<Rendition> period, Map<String, String> oldNames, Map<String, StockName> names) {
    List<Rendition> videos = ofType(period, TrackType.VIDEO);
    List<Rendition> audios = ofType(period, TrackType.AUDIO);
    // A video's bitrate is that of the first variant with it, which has the first audio.
    long audioBitrate = audios.isEmpty() ? 0 : audios.get(0).traits().bitrate();
    for (int i = 0; i < videos.size(); i++) {
      Traits traits = videos.get(i).traits();
      String codecs =
          Codecs.split(traits.codecs()).stream()
              .filter(codec -> Codecs.typeOf(codec) != TrackType.AUDIO)
              .collect(Collectors.joining(","));
      String properties =
          StockProperties.video(
              traits.bitrate() + audioBitrate, codecs, traits, traits.videoRange());
      String id = videos.get(i).id();
      names.put(id, new StockName(StockName.MAIN, oldNames.get(id), i, properties));
    }
    for (int i = 0; i < audios.size(); i++) {
      Rendition audio = audios.get(i);
      Traits traits = audio.traits();
      String label =
          traits.name().isEmpty() ? ((Placement.InPeriod) audio.placement()).name() : traits.name();
      String properties =
          videos.isEmpty()
              ? StockProperties.bitrateOnly(traits.bitrate())
              : StockProperties.audio(traits.codecs(), traits.language(), traits.channels(), label);
      String role = videos.isEmpty() ? StockName.MAIN : StockName.SECONDARY;
      names.put(audio.id(), new StockName(role, null, i, properties));
    }
  }

  /** The player drops a rendition that it cannot tell from an earlier one. */
  private static List<Rendition> ofType(List<Rendition> period, TrackType type) {
    Set<Traits> seen = new HashSet<>();
    return period.stream().filter(r -> r.type() == type && seen.add(r.traits())).toList();
  }
}
