package dev.segswarm.acceptance.project;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Server;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Ports;
import dev.segswarm.fixtures.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The release archive, unpacked far from the checkout and started through a link. */
@EnabledIfSystemProperty(
    named = "segswarm.archive",
    matches = ".+",
    disabledReason = "Maven's profile 'archive' is off")
class ArchiveTest {
  @TempDir static Path folder;
  private static Path home;

  @BeforeAll
  static void unpack() throws IOException {
    home = Files.createDirectory(folder.resolve("my programs"));
    String archive = System.getProperty("segswarm.archive");
    Program.run(List.of("tar", "-xzf", archive, "--strip-components=1", "-C", home.toString()));
    Files.createSymbolicLink(folder.resolve("segswarm"), home.resolve("bin/segswarm"));
  }

  @Test
  @Isolated
  void theDemoRunsAndItsViewersShare() {
    String output =
        Program.run(segswarm("demo", "--viewers", "4", "--seconds", "16", "--port", "0"));

    assertThat(output.strip()).matches("(?s).*offload [1-9]\\d*\\.\\d%");
  }

  @Isolated
  @ParameterizedTest
  @ValueSource(strings = {"tracker", "seed", "proxy"})
  void eachSampleConfigStartsItsCommand(String name) throws IOException {
    int port = Ports.free();
    String nowhere = "127.0.0.1:" + Ports.free();
    String sample = Files.readString(home.resolve("etc/" + name + ".conf"));
    Path config =
        Files.writeString(
            folder.resolve(name + ".conf"),
            sample
                    .replaceAll("\\w+\\.example\\.com", nowhere)
                    .replaceAll("(?m)^port = .*", "port = " + port)
                + "stun = none\n");

    try (Server server =
        Server.start(segswarm(name, "--config", config.toString()), Ports.LOOPBACK, port)) {
      assertThat(server.get("/stats.json").statusCode()).isEqualTo(200);
      server.program().signal("TERM");
      assertThat(server.program().exitCode()).isZero();
    }
  }

  @Test
  void everyBundledLibraryIsListedWithALicence() throws IOException {
    String list = Files.readString(home.resolve("THIRD-PARTY.txt"));

    assertThat(jars())
        .filteredOn(jar -> !jar.startsWith("segswarm-"))
        .isNotEmpty()
        .allSatisfy(
            jar ->
                assertThat(list)
                    .containsPattern("(?m)^" + jar.replaceFirst("-\\d.*", "") + " .*\\n {4}\\w"));
  }

  @Test
  void otherPlatformsHaveTheirLauncherAndLibraries() throws IOException {
    assertThat(Files.readString(home.resolve("bin/segswarm.cmd")))
        .contains("\r\n")
        .doesNotContainPattern("[^\r]\n");
    assertThat(String.join(" ", jars()))
        .contains("linux-x86_64", "linux-aarch64")
        .doesNotContain("junit");
    assertThat(home.resolve("etc/segswarm@.service")).isRegularFile();
  }

  private static List<String> jars() throws IOException {
    try (Stream<Path> files = Files.list(home.resolve("lib"))) {
      return files.map(file -> file.getFileName().toString()).toList();
    }
  }

  private static List<String> segswarm(String... arguments) {
    var command =
        new ArrayList<>(List.of("env", "SEGSWARM_CDS=off", folder.resolve("segswarm").toString()));
    command.addAll(List.of(arguments));
    return command;
  }
}
