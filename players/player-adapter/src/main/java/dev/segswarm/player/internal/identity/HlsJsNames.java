package dev.segswarm.player.internal.identity;

import dev.segswarm.manifest.internal.model.Codecs;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestKind;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.manifest.internal.model.Traits;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Names renditions as hls.js with P2P Media Loader does. */
final class HlsJsNames {
  private HlsJsNames() {}

  /** By rendition id. Subtitles, I-frames and other camera angles have no name. */
  static Map<String, StockName> of(Manifest playlist) {
    if (playlist.kind() == ManifestKind.HLS_MEDIA) {
      StockName lone = new StockName(StockName.MAIN, "", 0, StockProperties.bitrateOnly(0));
      return Map.of(playlist.renditions().get(0).id(), lone);
    }
    List<Rendition> variants =
        playlist.renditions().stream()
            .filter(rendition -> rendition.placement() instanceof Placement.Variant)
            .toList();
    // hls.js leaves out variants with codecs that it does not know, unless that leaves none.
    List<Rendition> known = variants.stream().filter(HlsJsNames::hasKnownCodecs).toList();
    List<Rendition> levels = known.isEmpty() ? variants : known;

    Map<String, StockName> names = new HashMap<>();
    // A playlist that is listed again, with other audio, is named after its first entry.
    Map<String, StockName> byUrl = new HashMap<>();
    int level = 0;
    for (int i = 0; i < variants.size(); i++) {
      Rendition variant = variants.get(i);
      Traits traits = variant.traits();
      String codecs = Codecs.ofType(traits.codecs(), TrackType.VIDEO);
      StockName name =
          new StockName(
              StockName.MAIN,
              "+V" + i,
              known.isEmpty() || hasKnownCodecs(variant) ? level++ : -1,
              StockProperties.video(traits.bitrate(), codecs, traits, traits.videoRange()));
      names.put(variant.id(), byUrl.computeIfAbsent(url(variant), url -> name));
    }
    if (!levels.isEmpty()) {
      nameAudio(playlist, levels.get(0), names, byUrl);
    }
    return names;
  }

  private static void nameAudio(
      Manifest playlist,
      Rendition first,
      Map<String, StockName> names,
      Map<String, StockName> byUrl) {
    List<Rendition> tracks =
        playlist.renditions().stream()
            .filter(
                r -> r.type() == TrackType.AUDIO && r.placement() instanceof Placement.Alternative)
            .toList();
    String firstCodecs = Codecs.ofType(first.traits().codecs(), TrackType.AUDIO);
    Set<String> usedGroups = new HashSet<>();
    playlist.renditions().forEach(rendition -> usedGroups.add(audioGroup(rendition)));
    // hls.js puts a track of its own in front when the first variant carries its own audio.
    boolean ownTrack =
        tracks.stream().allMatch(track -> track.playlist() != null)
            && !firstCodecs.isEmpty()
            && audioGroup(first).isEmpty();
    int index = ownTrack ? 1 : 0;
    for (Rendition track : tracks) {
      Traits traits = track.traits();
      boolean used = usedGroups.contains(((Placement.Alternative) track.placement()).group());
      String properties =
          StockProperties.audio(
              used ? traits.codecs() : firstCodecs,
              traits.language(),
              traits.channels(),
              traits.name().isEmpty() ? traits.language() : traits.name());
      StockName name = new StockName(StockName.SECONDARY, null, index++, properties);
      if (track.playlist() != null) {
        names.put(track.id(), byUrl.computeIfAbsent(url(track), url -> name));
      }
    }
  }

  private static String audioGroup(Rendition rendition) {
    return rendition.placement() instanceof Placement.Variant variant
        ? variant.groups().getOrDefault(TrackType.AUDIO, "")
        : "";
  }

  private static String url(Rendition rendition) {
    return Objects.requireNonNull(rendition.ownPlaylistUrl());
  }

  private static boolean hasKnownCodecs(Rendition variant) {
    return Codecs.split(variant.traits().codecs()).stream().allMatch(c -> Codecs.typeOf(c) != null);
  }
}
