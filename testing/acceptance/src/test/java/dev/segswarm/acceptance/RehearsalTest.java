package dev.segswarm.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The launcher hides a rehearsal that fails, and commands would merely start slowly. */
@Isolated
class RehearsalTest {
  @Test
  void loadsWhatAProxyNeeds(@TempDir Path folder) throws IOException {
    Path list = folder.resolve("classes");
    List<String> command = Program.java("dev.segswarm.cli.Rehearsal", List.of());
    command.add(1, "-XX:DumpLoadedClassList=" + list);

    Program.run(command);

    assertThat(Files.readString(list))
        .contains(
            "segswarm/gateway/Gateway",
            "io/netty/handler/codec/http/",
            "dev/onvoid/webrtc/RTCPeerConnection",
            "sun/security/ssl/ClientHello");
  }
}
