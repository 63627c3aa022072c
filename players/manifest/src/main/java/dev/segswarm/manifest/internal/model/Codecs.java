package dev.segswarm.manifest.internal.model;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Sorts RFC 6381 codec strings by what they carry, going by their sample entry codes. */
public final class Codecs {
  private static final Map<TrackType, Set<String>> CODES =
      Map.of(
          TrackType.VIDEO,
          codes(
              "av01 avc1 avc2 avc3 avc4 avcp dav1 drac dva1 dvav dvh1 dvhe encv hev1 hvc1 mjp2 mp4v"
                  + " mvc1 mvc2 mvc3 mvc4 resv rv60 s263 svc1 svc2 vc-1 vp08 vp09"),
          TrackType.AUDIO,
          codes(
              "a3ds ac-3 ac-4 alac alaw dra1 dts+ dts- dtsc dtse dtsh ec-3 enca flac g719 g726 m4ae"
                  + " mha1 mha2 mhm1 mhm2 mlpa mp4a opus samr sawb sawp sevc sqcp ssmv twos ulaw"),
          TrackType.TEXT,
          codes("stpp wvtt"),
          TrackType.THUMBNAIL,
          codes("mjpg"));

  private Codecs() {}

  /** The single codecs of a list. */
  public static List<String> split(String codecs) {
    return Arrays.stream(codecs.split("[ ,]+")).filter(codec -> !codec.isEmpty()).toList();
  }

  /** What one codec carries, or null if it is not known. */
  public static @Nullable TrackType typeOf(String codec) {
    String code = codec.substring(0, Math.min(4, codec.length())).toLowerCase(Locale.ROOT);
    for (Map.Entry<TrackType, Set<String>> entry : CODES.entrySet()) {
      if (entry.getValue().contains(code)) {
        return entry.getKey();
      }
    }
    return null;
  }

  /** Those of a list that carry one type, as a list again. */
  public static String ofType(String codecs, TrackType type) {
    return split(codecs).stream()
        .filter(codec -> typeOf(codec) == type)
        .collect(Collectors.joining(","));
  }

  private static Set<String> codes(String words) {
    return Set.of(words.split(" "));
  }
}
