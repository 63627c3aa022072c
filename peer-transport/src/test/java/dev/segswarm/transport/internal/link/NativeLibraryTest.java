package dev.segswarm.transport.internal.link;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.fixtures.Isolated;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Isolated
class NativeLibraryTest {
  private static final String LOOPBACK_ONLY = "ip link set dev lo up";

  @Test
  void aMissingSystemLibraryIsNamedWithTheCommandThatInstallsIt() throws Exception {
    var cause =
        new UnsatisfiedLinkError(
            "/tmp/libwebrtc-java1.so: libpulse.so.0: cannot open shared object file:"
                + " No such file or directory");
    Path listed = Path.of(System.getProperty("segswarm.root"), "config/webrtc-packages.txt");

    assertThat(NativeLibrary.explain(new ExceptionInInitializerError(cause)))
        .contains("libpulse.so.0 is missing", "apt-get install")
        .contains(Files.readAllLines(listed));
  }

  @Test
  void withoutThePlatformsJarEveryLinkClosesAndSaysWhy() throws Exception {
    String without = OwnProcess.CLASS_PATH.replaceAll("[^:]*webrtc-java-[\\d.]+-[^:]*:", "");

    assertThat(OwnProcess.run("refusal", without, "--net", LOOPBACK_ONLY))
        .contains("closed: the class path has no native library", "unsupported: true");
  }

  @Test
  void aTemporaryFolderThatForbidsExecutionIsNamed(@TempDir Path folder) throws Exception {
    String setUp =
        "mount -t tmpfs -o noexec none %s; export JAVA_TOOL_OPTIONS=-Djava.io.tmpdir=%1$s"
            .formatted(folder);

    assertThat(OwnProcess.run("refusal", OwnProcess.CLASS_PATH, "--mount", setUp))
        .contains("closed: its native library cannot be unpacked and run in " + folder);
  }

  @Test
  void withoutANetworkLinksSaySo() throws Exception {
    assertThat(OwnProcess.run("refusal", OwnProcess.CLASS_PATH, "--net", LOOPBACK_ONLY))
        .contains("closed: this machine has no network address", "unsupported: false");
  }

  @Test
  void loopbackNeedsNoNetwork() throws Exception {
    assertThat(OwnProcess.run("loopback", OwnProcess.CLASS_PATH, "--net", LOOPBACK_ONLY))
        .contains("hello over 127.0.0.1:");
  }
}
