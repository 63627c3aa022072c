package dev.segswarm.manifest.internal.dash;

import dev.segswarm.common.internal.Urls;
import java.util.regex.Pattern;

/**
 * The file names in a rewritten MPD. Each Representation has a folder named by its id, and in it
 * these names, each followed by the original's extension.
 */
final class LocalNames {
  static final String FILE = "file";
  static final String INIT = "init";
  static final String INDEX = "index";
  static final String SWITCHING = "switching";
  static final String BY_NUMBER = "n";
  static final String BY_TIME = "t";

  /** Goes before a segment's name for its own index. */
  static final String INDEX_OF = "x";

  /**
   * Groups: the rendition, a plain name, {@link #INDEX_OF}, how it is counted, the count, and the
   * sub-number.
   */
  static final Pattern PATH =
      Pattern.compile(
          "([\\w-]+)/(?:([a-z]{4,})|(x?)([nt])(\\d{1,19})(?:-(\\d{1,4}))?)(?:\\.\\w+)?");

  private LocalNames() {}

  /** A template that makes the player ask by what the origin's template needs. */
  static String template(String original) {
    String key = UrlTemplate.hasTime(original) ? BY_TIME + "$Time$" : BY_NUMBER + "$Number$";
    return key
        + (UrlTemplate.hasSubNumber(original) ? "-$SubNumber$" : "")
        + Urls.extension(original);
  }
}
