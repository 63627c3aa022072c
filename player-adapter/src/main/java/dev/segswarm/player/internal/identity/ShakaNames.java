package dev.segswarm.player.internal.identity;

import dev.segswarm.manifest.internal.model.Codecs;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.manifest.internal.model.Traits;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
    List<Traits> ladder = null;
    for (List<Rendition> period : periods.values()) {
      List<Traits> traits = period.stream().map(Rendition::traits).toList();
      ladder = ladder == null ? traits : ladder;
      if (traits.equals(ladder)) {
        namePeriod(period, names);
      }
    }
    return names;
  }

  private static void namePeriod(List<Rendition> period, Map<String, StockName> names) {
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
      name(names, videos.get(i), new StockName(StockName.MAIN, null, i, properties));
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
      name(names, audio, new StockName(role, null, i, properties));
    }
  }

  private static void name(Map<String, StockName> names, Rendition rendition, StockName name) {
    if (((Placement.InPeriod) rendition.placement()).halfSeconds()) {
      names.put(rendition.id(), name);
    }
  }

  private static List<Rendition> ofType(List<Rendition> period, TrackType type) {
    return period.stream().filter(rendition -> rendition.type() == type).toList();
  }
}
