package dev.segswarm.player.internal.peertube;

import dev.segswarm.transport.Dialect;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A version of PeerTube, which decides the dialect that its pages speak.
 *
 * @param suffix what follows the numbers, such as {@code -rc.1}
 */
record Version(int major, int minor, int patch, String suffix) {
  private static final Pattern FORM =
      Pattern.compile("v?(\\d{1,6})\\.(\\d{1,6})(?:\\.(\\d{1,6}))?([-+][\\w.+-]{0,60})?");

  static Optional<Version> of(@Nullable String text) {
    Matcher parts = FORM.matcher(text == null ? "" : text.strip());
    if (!parts.matches()) {
      return Optional.empty();
    }
    return Optional.of(
        new Version(
            Integer.parseInt(parts.group(1)),
            Integer.parseInt(parts.group(2)),
            parts.group(3) == null ? 0 : Integer.parseInt(parts.group(3)),
            parts.group(4) == null ? "" : parts.group(4)));
  }

  Dialect dialect() {
    if (isAtLeast(8, 3)) {
      return Dialect.V2_3;
    }
    return isAtLeast(7, 1) ? Dialect.V2_2 : Dialect.V0_6;
  }

  /** A nightly build bears the number of the release before it, whose swarms it may have left. */
  boolean leavesDialectOpen() {
    return suffix.contains("nightly") && ((major == 8 && minor == 2) || (major == 7 && minor == 0));
  }

  @Override
  public String toString() {
    return major + "." + minor + "." + patch + suffix;
  }

  private boolean isAtLeast(int wantedMajor, int wantedMinor) {
    return major > wantedMajor || (major == wantedMajor && minor >= wantedMinor);
  }
}
