package dev.segswarm.cli;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.gateway.Gateway;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "play",
    description = "Play a stream in mpv, ffplay or VLC, with segments from peers.",
    footer = {
      "%nExamples:",
      "  segswarm play https://cdn.example.com/live.m3u8 --tracker wss://tracker.example.com",
      "  segswarm play https://cdn.example.com/film.mpd --player vlc --player-option=--fullscreen",
      "  segswarm play offline:3f9a1c07b2de --store ~/titles"
    })
final class PlayCommand implements Callable<Integer> {
  /** For a player to save its state and restore the terminal. */
  private static final long SECONDS_TO_QUIT = 3;

  /** Ctrl-C reaches the player too: a shell's code for it, then mpv's and ffplay's own. */
  private static final Set<Integer> INTERRUPTED = Set.of(130, 4, 123);

  @SuppressWarnings("NullAway.Init")
  @Spec
  private CommandSpec spec;

  @Parameters(
      paramLabel = "URL",
      converter = ProxyCommand.StreamUrl.class,
      description = "An HLS, DASH or Smooth manifest, a PeerTube page, or offline:ID.")
  private String url = "";

  @Option(
      names = "--player",
      paramLabel = "PROGRAM",
      description = "A player's name or path. Default: the first found of mpv, ffplay and vlc.")
  private @Nullable String program;

  @Option(
      names = "--player-option",
      paramLabel = "ARGUMENT",
      description = "One argument for the player, as in --player-option=--fullscreen. Repeats.")
  private List<String> playerOptions = new ArrayList<>();

  @Mixin private QualityOptions quality = new QualityOptions();

  @Mixin private SwarmOptions swarm = new SwarmOptions();

  @Override
  public Integer call() throws IOException {
    DesktopPlayer player =
        DesktopPlayer.find(program, Objects.requireNonNullElse(System.getenv("PATH"), ""));
    try (var stop = StopSignal.install();
        var node = SwarmNode.start(swarm.settings(SwarmOptions.Role.PROXY, List.of(url)));
        var gateway = builder(node).start()) {
      PrintWriter out = spec.commandLine().getOut();
      out.println("Playing in " + player.name() + ". Dashboard at " + gateway.url());
      out.flush();
      // The player gets the gateway's address, so the stream's URL and its tokens stay here.
      Process process =
          new ProcessBuilder(player.command(playerOptions, gateway.playUrl())).inheritIO().start();
      process.onExit().thenRun(stop::stop);
      stop.await();
      if (process.isAlive()) {
        end(process);
      } else if (process.exitValue() != 0 && !INTERRUPTED.contains(process.exitValue())) {
        throw new IOException(player.name() + " ended with exit code " + process.exitValue());
      }
    }
    return 0;
  }

  private Gateway.Builder builder(SwarmNode node) {
    Gateway.Builder builder = quality.applyTo(Gateway.builder(node).stream(url));
    swarm.swarmId().ifPresent(builder::swarmId);
    return builder;
  }

  /** The program may be a script that has started the real player. */
  private static void end(Process process) {
    List<ProcessHandle> all = new ArrayList<>(process.descendants().toList());
    all.add(process.toHandle());
    all.forEach(ProcessHandle::destroy);
    process.onExit().completeOnTimeout(process, SECONDS_TO_QUIT, TimeUnit.SECONDS).join();
    all.forEach(ProcessHandle::destroyForcibly);
  }
}
