package dev.segswarm.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.fixtures.Playlists;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PlayCommandTest {
  @AutoClose private final HttpOrigin origin = new HttpOrigin();
  private final String url = origin.put("/v.m3u8", Playlists.playlist(0, true, "0.ts"));

  @TempDir Path folder;

  private String script(String name, String body) throws IOException {
    Path file =
        Files.writeString(folder.resolve(name), "#!/bin/sh\ncd \"${0%/*}\"\n" + body + "\n");
    assertThat(file.toFile().setExecutable(true)).isTrue();
    return file.toString();
  }

  @Test
  void thePlayerGetsItsOptionsAndTheGatewaysAddressWhateverTheUrlHolds() throws IOException {
    String player = script("my player", "printf '%s\\n' \"$@\" >arguments");
    String odd = url + "?a=$(touch${IFS}made);b='x'&c=--script=evil";

    Outcome outcome =
        Outcome.of("play", odd, "--no-p2p", "--player", player, "--player-option=--title=a b");

    assertThat(outcome.code()).as(outcome.err()).isZero();
    List<String> arguments = Files.readAllLines(folder.resolve("arguments"));
    assertThat(arguments).hasSize(2).startsWith("--title=a b");
    assertThat(arguments.get(1)).matches("http://127.0.0.1:\\d+/play");
    assertThat(folder.resolve("made")).doesNotExist();
  }

  @Test
  void aPlayersFailureIsTheCommands() throws IOException {
    Outcome outcome = Outcome.of("play", url, "--no-p2p", "--player", script("mpv", "exit 2"));

    assertThat(outcome.code()).isOne();
    assertThat(outcome.err()).contains("mpv ended with exit code 2");
  }

  @Test
  void aSignalEndsThePlayerToo() throws Exception {
    String player = script("slow", "echo $$ >pid.tmp; mv pid.tmp pid; exec sleep 600");
    FutureTask<Outcome> command =
        new FutureTask<>(() -> Outcome.of("play", url, "--no-p2p", "--player", player));
    Thread thread = new Thread(command);
    thread.start();
    Patience.await().until(() -> Files.exists(folder.resolve("pid")));

    thread.interrupt();

    assertThat(command.get().code()).isZero();
    assertThat(ProcessHandle.of(Long.parseLong(Files.readString(folder.resolve("pid")).strip())))
        .isEmpty();
  }

  @Test
  void findsTheFirstOfTheKnownPlayers() throws IOException {
    script("vlc", "");
    String ffplay = script("ffplay", "");
    Files.writeString(folder.resolve("mpv"), "not a program");

    assertThat(DesktopPlayer.find(null, ":/missing:" + folder).command(List.of(), URI.create(url)))
        .startsWith(ffplay, "-autoexit")
        .endsWith(url);
    assertThat(DesktopPlayer.find("vlc", folder.toString()).name()).isEqualTo("vlc");
    assertThatIOException()
        .isThrownBy(() -> DesktopPlayer.find(null, "/missing"))
        .withMessageContaining("install one");
    Outcome.of("play", url, "--no-p2p", "--player", "no-such-player")
        .assertFailed(1, "no-such-player");
  }
}
