package dev.segswarm.cli;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A player program on this machine. It is started without a shell. */
record DesktopPlayer(Path program) {
  /** In order of preference. */
  private static final List<String> KNOWN = List.of("mpv", "ffplay", "vlc");

  /**
   * What makes each end with the stream. mpv does so by itself, but would ask yt-dlp on a failure.
   */
  private static final Map<String, List<String>> OPTIONS =
      Map.of(
          "mpv", List.of("--ytdl=no"),
          "ffplay", List.of("-autoexit", "-loglevel", "warning"),
          "vlc", List.of("--play-and-exit"),
          "cvlc", List.of("--play-and-exit"));

  /** VLC's installers for macOS and Windows leave it off the search path. */
  private static final List<String> VLC_FOLDERS =
      List.of("/Applications/VLC.app/Contents/MacOS", "C:\\Program Files\\VideoLAN\\VLC");

  /**
   * The player with a name or a path, or else the first known one that is installed.
   *
   * @param searchPath as in the variable {@code PATH}
   */
  static DesktopPlayer find(@Nullable String wanted, String searchPath) throws IOException {
    List<String> folders = new ArrayList<>(List.of(searchPath.split(File.pathSeparator)));
    folders.addAll(VLC_FOLDERS);
    // An empty or relative entry would run whatever lies in the working folder.
    List<Path> absolute =
        folders.stream().flatMap(name -> path(name).stream()).filter(Path::isAbsolute).toList();
    return (wanted == null ? KNOWN : List.of(wanted))
        .stream()
            .flatMap(name -> candidates(name, absolute))
            .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
            .findFirst()
            .map(DesktopPlayer::new)
            .orElseThrow(
                () ->
                    new IOException(
                        wanted == null
                            ? "found none of mpv, ffplay and vlc; install one, or name a player with --player"
                            : "--player: there is no program '" + wanted + "'"));
  }

  String name() {
    return String.valueOf(program.getFileName())
        .toLowerCase(Locale.ROOT)
        .replaceFirst("\\.exe$", "");
  }

  /** The user's options come after ours, so that they win. */
  List<String> command(List<String> options, URI stream) {
    List<String> command = new ArrayList<>(List.of(program.toString()));
    command.addAll(OPTIONS.getOrDefault(name(), List.of()));
    command.addAll(options);
    command.add(stream.toString());
    return command;
  }

  private static Stream<Path> candidates(String name, List<Path> folders) {
    return Stream.of(name, name + ".exe")
        .flatMap(file -> path(file).stream())
        .flatMap(
            file ->
                file.getParent() != null
                    ? Stream.of(file.toAbsolutePath())
                    : folders.stream().map(folder -> folder.resolve(file)));
  }

  private static Optional<Path> path(String text) {
    try {
      return Optional.of(Path.of(text));
    } catch (InvalidPathException e) {
      return Optional.empty();
    }
  }
}
