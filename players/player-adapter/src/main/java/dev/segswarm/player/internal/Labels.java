package dev.segswarm.player.internal;

import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Traits;
import java.util.Locale;
import java.util.regex.Pattern;

/** Short names of renditions, for logs and status pages. Any thread may use this. */
public final class Labels {
  private static final Pattern LANGUAGE = Pattern.compile("(?!und$)[A-Za-z0-9-]{1,20}");

  private Labels() {}

  /** Such as "video 720p 2500 kbit/s" or "audio en". */
  public static String of(Rendition rendition) {
    if (rendition.placement() instanceof Placement.Lone) {
      return "stream";
    }
    Traits traits = rendition.traits();
    return rendition.type().name().toLowerCase(Locale.ROOT)
        + (traits.height() > 0 ? " " + traits.height() + "p" : "")
        + (LANGUAGE.matcher(traits.language()).matches() ? " " + traits.language() : "")
        + (traits.bitrate() > 0 ? " " + traits.bitrate() / 1000 + " kbit/s" : "");
  }
}
