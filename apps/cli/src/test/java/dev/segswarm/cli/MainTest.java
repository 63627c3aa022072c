package dev.segswarm.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.HybridLoader;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

class MainTest {
  static Set<String> commands() {
    return Main.commandLine(null).getSubcommands().keySet();
  }

  @Test
  void helpAndVersionGoToStandardOutput() {
    assertThat(Outcome.of("--version"))
        .isEqualTo(new Outcome(0, "segswarm " + HybridLoader.version() + "\n", ""));
    Outcome help = Outcome.of("--help");
    assertThat(help.code()).isZero();
    assertThat(help.out()).contains(commands()).contains("Examples:");
    assertThat(Outcome.of("help")).isEqualTo(help);

    Outcome bare = Outcome.of();
    assertThat(bare.code()).isEqualTo(2);
    assertThat(bare.err()).startsWith(help.out());
  }

  @ParameterizedTest
  @MethodSource("commands")
  void helpIsPlainAndItsExamplesUseRealOptions(String name) {
    Outcome help = Outcome.of(name, "--help");
    assertThat(help.code()).isZero();
    assertThat(help.out()).contains("Example", "--config", "--verbose").doesNotContain("\033");
    assertThat(Outcome.of("help", name)).isEqualTo(help);

    CommandLine command = Main.commandLine(name).getSubcommands().get(name);
    String examples = help.out().substring(help.out().lastIndexOf("Example"));
    assertThat(examples).contains("segswarm " + name);
    for (String line : examples.lines().filter(one -> one.contains("segswarm " + name)).toList()) {
      assertThat(
              Pattern.compile("(?<= )--[a-z-0-9]+")
                  .matcher(line)
                  .results()
                  .map(found -> found.group()))
          .isSubsetOf(command.getCommandSpec().optionsMap().keySet());
    }
    assertThat(command.getCommandSpec().usageMessage().footer())
        .as("no example is so long that it is wrapped")
        .allSatisfy(line -> assertThat(help.out()).contains(line.formatted().strip()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          porxy                                 | unknown command 'porxy'; did you mean 'proxy'?
          sim                                   | did you mean 'simulate'?
          help porxy                            | did you mean 'proxy'?
          proxy --no-p2p --traker=hush          | unknown option '--traker'; did you mean '--tracker'?
          store --hieght 720                    | did you mean '--height'?
          proxy --no-p2p                        | give a stream's URL
          proxy ftp://me:hush@o.test/a?k=hush   | http
          proxy o.test/a.m3u8?k=hush            | http
          seed                                  | URL
          proxy --port 70000                    | '70000' is not a port
          proxy --cache-size lots               | 'lots' is not a size such as 256MB
          proxy --upload-limit 10MB             | '10MB' is not a rate
          proxy --tracker http://t.test/?k=hush | ws:// or wss://
          proxy --protocol 2.3,9                | 9
          proxy --scheduler fast                | fast
          proxy --header Token=hush             | 'Name: value'
          proxy --header Cookie: hush           | put quotes around
          list --store a hush                   | one argument too many
          proxy --set retryAtempts=2            | did you mean 'retryAttempts'?
          proxy --set maxPeers=0                | maxPeers must be 1 or more
          proxy --allow a --no-p2p --p2p-only   | leave no source
          proxy --allow a --no-p2p --relay-only | needs a relay
          proxy --allow a --no-p2p --cache-size 9TB | does not fit
          proxy offline:0123456789ab --no-p2p   | --store DIR
          """)
  void wrongUseIsOneLineThatSaysWhatToDo(String typed, String message) {
    Outcome outcome = Outcome.of(typed.split(" ")).assertFailed(2, message);
    assertThat(outcome.err()).doesNotContain("hush", "java.", "dev.segswarm");
  }

  @Test
  void busyPortIsOneLine() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      String port = String.valueOf(taken.getLocalPort());
      String url = "http://127.0.0.1:" + port + "/a.m3u8";
      Outcome.of("tracker", "--port", port).assertFailed(1, port);
      Outcome.of("proxy", url, "--no-p2p", "--port", port).assertFailed(1, port);
      Outcome.of("seed", url, "--no-p2p", "--port", port).assertFailed(1, port);
    }
  }

  @Test
  void verboseAddsTheStackTraceBeforeOrAfterTheCommand() {
    List<Outcome> outcomes =
        List.of(
            Outcome.of("-v", "list", "--store", "missing"),
            Outcome.of("list", "--store", "missing", "--verbose"));
    assertThat(outcomes)
        .allSatisfy(one -> assertThat(one.err()).contains("at dev.segswarm.cli.ListCommand"));
    Outcome.of("list", "--store", "missing").assertFailed(1, "missing: no such file or folder");
  }

  @Test
  void messagesCannotSteerTheTerminal() {
    Outcome.of("list", "--store", "a\nb\033[2J").assertFailed(1, "a\\nb\\u001b[2J");
  }

  @Test
  void bashCompletesCommandsAndOptions() throws Exception {
    assertThat(complete("se")).isEqualTo("seed");
    assertThat(complete("store --keep")).isEqualTo("--keep-keys");
    assertThat(complete("proxy --set")).isEqualTo("--set");
  }

  private static String complete(String typed) throws IOException {
    String ask =
        """
        COMP_WORDS=(segswarm %1$s); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); COMP_LINE='segswarm %1$s'
        _complete_segswarm 2>/dev/null; echo "${COMPREPLY[@]}"
        """;
    Process bash = new ProcessBuilder("bash").redirectErrorStream(true).start();
    try (var script = bash.outputWriter()) {
      script.write(Outcome.of("completion").out() + ask.formatted(typed));
    }
    return new String(bash.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
  }
}
