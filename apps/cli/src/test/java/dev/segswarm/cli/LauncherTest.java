package dev.segswarm.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code bin/segswarm}, with a script in place of the JVM that prints its arguments. */
class LauncherTest {
  private static final String ARCHIVE = "-XX:SharedArchiveFile=";
  private static final String JAVA =
      """
      #!/bin/sh
      case "$*" in
        *Rehearsal*) echo >> "$JAVA_HOME/rehearsals"; cat "$JAVA_HOME/gate"; exit "${FAIL:-0}" ;;
        *-Xshare:dump*) for word; do case $word in -XX:SharedArchiveFile=*) echo > "${word#*=}" ;; esac; done ;;
        *) printf '%s\\n' "locale=${LC_ALL-}" "$@" ;;
      esac
      """;

  @TempDir Path folder;
  private final Map<String, String> environment = new HashMap<>();
  private Path home;

  @BeforeEach
  void install() throws IOException {
    home = Files.createDirectories(folder.resolve("my apps/lib")).getParent();
    Files.writeString(home.resolve("lib/a.jar"), "one");
    Path source = Path.of(System.getProperty("segswarm.root"), "apps/cli/src/main/sh/segswarm");
    Path launcher =
        Files.copy(source, Files.createDirectory(home.resolve("bin")).resolve("segswarm"));
    Files.createSymbolicLink(folder.resolve("link"), launcher);
    Path java = Files.createDirectory(folder.resolve("bin")).resolve("java");
    assertThat(Files.writeString(java, JAVA).toFile().setExecutable(true)).isTrue();
    environment.putAll(
        Map.of(
            "JAVA_HOME",
            folder.toString(),
            "HOME",
            folder.toString(),
            "PATH",
            System.getenv("PATH")));
  }

  @Test
  void argumentsArriveAsTypedAndPipesAreNoTerminals() throws Exception {
    environment.put("JAVA_OPTS", "-XX:+UseG1GC -Xmx1g");

    assertThat(run("list", "a b", "*", ""))
        .endsWith(
            "-XX:+UseG1GC",
            "-Xmx1g",
            "-cp",
            home + "/lib/*",
            Main.class.getName(),
            "list",
            "a b",
            "*",
            "")
        .noneMatch(flag -> flag.contains("terminal") || flag.contains("SerialGC"));
    assertThat(home.resolve("cds")).doesNotExist();
  }

  @Test
  void ofManyThatStartAtOnceOneMakesTheArchiveAndNoneWaits() throws Exception {
    Path gate = folder.resolve("gate");
    new ProcessBuilder("mkfifo", gate.toString()).start().waitFor();
    List<Process> all = new ArrayList<>();
    for (int i = 0; i < 6; i++) {
      all.add(start("proxy"));
    }
    for (Process launcher : all) {
      assertThat(output(launcher)).noneMatch(flag -> flag.startsWith(ARCHIVE));
    }
    Files.writeString(gate, "go");

    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> archiveOf(run("list")).startsWith(home + "/cds/"));
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> home.resolve("cds").toFile().list().length == 1);
    assertThat(Files.readAllLines(folder.resolve("rehearsals"))).hasSize(1);
  }

  @Test
  void bareLocaleBecomesUtf8() throws Exception {
    assertThat(run("list")).startsWith("locale=C.UTF-8");
    environment.put("LANG", "de_DE.ISO-8859-1");
    assertThat(run("list")).startsWith("locale=");
  }

  @Test
  void otherJarsGetAnotherArchive() throws Exception {
    environment.put("SEGSWARM_CDS", "now");
    String first = archiveOf(run("--version"));
    assertThat(archiveOf(run("--version"))).isEqualTo(first);
    Files.writeString(home.resolve("lib/a.jar"), "another");

    assertThat(archiveOf(run("--version"))).isNotEqualTo(first).endsWith(".jsa");
    assertThat(Files.readAllLines(folder.resolve("rehearsals"))).hasSize(2);
    environment.put("SEGSWARM_CDS", "off");
    assertThat(archiveOf(run("proxy"))).isEmpty();
  }

  @Test
  void installationThatCannotBeWrittenUsesTheUsersCacheOrGoesWithout() throws Exception {
    // Permissions do not hold back root, but a file in the folder's place does.
    Files.writeString(home.resolve("cds"), "");
    environment.put("SEGSWARM_CDS", "now");
    assertThat(archiveOf(run("proxy"))).startsWith(folder + "/.cache/segswarm/");

    environment.put("HOME", home + "/cds");
    assertThat(archiveOf(run("proxy"))).isEmpty();
    environment.remove("HOME");
    assertThat(archiveOf(run("proxy"))).isEmpty();
  }

  @Test
  void rehearsalThatFailsCostsOnlyTheArchive() throws Exception {
    environment.putAll(Map.of("SEGSWARM_CDS", "now", "FAIL", "1"));

    assertThat(archiveOf(run("proxy"))).isEmpty();
    assertThat(home.resolve("cds")).isEmptyDirectory();
  }

  private static String archiveOf(List<String> flags) {
    return flags.stream()
        .filter(flag -> flag.startsWith(ARCHIVE))
        .findAny()
        .orElse(ARCHIVE)
        .substring(ARCHIVE.length());
  }

  private List<String> run(String... arguments) throws Exception {
    return output(start(arguments));
  }

  private Process start(String... arguments) throws IOException {
    ProcessBuilder builder = new ProcessBuilder("sh", folder.resolve("link").toString());
    builder.command().addAll(List.of(arguments));
    builder.environment().clear();
    builder.environment().putAll(environment);
    return builder.start();
  }

  private static List<String> output(Process launcher) throws Exception {
    String out = new String(launcher.getInputStream().readAllBytes(), UTF_8);
    assertThat(launcher.getErrorStream()).isEmpty();
    assertThat(launcher.waitFor()).isZero();
    assertThat(out).contains(Main.class.getName());
    return out.lines().toList();
  }
}
