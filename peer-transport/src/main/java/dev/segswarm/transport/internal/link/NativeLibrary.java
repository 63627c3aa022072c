package dev.segswarm.transport.internal.link;

import dev.onvoid.webrtc.PeerConnectionFactory;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Loads WebRTC's native library, once for the process, and explains a failure. */
final class NativeLibrary {
  private static final Pattern MISSING =
      Pattern.compile("((lib[\\w.+-]+?)\\.so[.\\d]*): cannot open shared object file");

  /** The system libraries that it links to, and the Debian package of each. */
  static final Map<String, String> PACKAGES =
      Map.ofEntries(
          Map.entry("libpulse", "libpulse0"),
          Map.entry("libudev", "libudev1"),
          Map.entry("libX11", "libx11-6"),
          Map.entry("libXext", "libxext6"),
          Map.entry("libXfixes", "libxfixes3"),
          Map.entry("libXdamage", "libxdamage1"),
          Map.entry("libXtst", "libxtst6"),
          Map.entry("libXrandr", "libxrandr2"),
          Map.entry("libXcomposite", "libxcomposite1"),
          Map.entry("libdbus-1", "libdbus-1-3"),
          Map.entry("libglib-2.0", "libglib2.0-0"),
          Map.entry("libgbm", "libgbm1"),
          Map.entry("libdrm", "libdrm2"));

  private static final class Once {
    static final Optional<String> FAILURE = tryToLoad();
  }

  private NativeLibrary() {}

  /** Why the library cannot be loaded. The first call blocks while it is unpacked. */
  static Optional<String> load() {
    return Once.FAILURE;
  }

  private static Optional<String> tryToLoad() {
    try {
      Class.forName(
          PeerConnectionFactory.class.getName(), true, NativeLibrary.class.getClassLoader());
      return Optional.empty();
    } catch (ClassNotFoundException | LinkageError | RuntimeException e) {
      return Optional.of(explain(e));
    }
  }

  static String explain(Throwable failure) {
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    String message = String.valueOf(root.getMessage());
    Matcher missing = MISSING.matcher(message);
    if (missing.find()) {
      // The loader stops at the first missing library, so the command covers all of them.
      List<String> packages = PACKAGES.values().stream().sorted().toList();
      return "the system library "
          + missing.group(1)
          + " is missing; on Debian or Ubuntu, run: sudo apt-get install "
          + String.join(" ", packages);
    }
    if (root instanceof IOException || message.contains("failed to map segment")) {
      return "its native library cannot be unpacked and run in "
          + System.getProperty("java.io.tmpdir")
          + "; set -Djava.io.tmpdir to a writable folder that allows execution";
    }
    if (root instanceof UnsatisfiedLinkError) {
      return "its native library does not load: " + message;
    }
    return "the class path has no native library of dev.onvoid.webrtc:webrtc-java for "
        + System.getProperty("os.name")
        + " on "
        + System.getProperty("os.arch")
        + "; add the jar with this platform's classifier";
  }
}
