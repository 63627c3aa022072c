package com.example;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.segswarm.demo.Member;
import dev.segswarm.demo.Swarm;
import dev.segswarm.demo.TestStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compiles {@code src/modular}, and runs it with nothing on the class path. */
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ModulePathTest {
  private static final String LEAK_FLAG =
      "--add-opens=webrtc.java/dev.onvoid.webrtc.internal=dev.segswarm.transport";

  /** What this project has beside the gateway and its dependencies. */
  private static final String OTHERS =
      "(javafx|vlcj|jna|gst1|junit|opentest4j|apiguardian|surefire|nimbus|segswarm-(demo|tracker-server)).*";

  private static final String LIBRARIES =
      Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
          .filter(entry -> entry.endsWith(".jar") && !new File(entry).getName().matches(OTHERS))
          .collect(Collectors.joining(File.pathSeparator));

  @TempDir static Path folder;

  @BeforeAll
  static void compile() {
    int code =
        ToolProvider.findFirst("javac")
            .orElseThrow()
            .run(
                System.out,
                System.err,
                "-p",
                LIBRARIES,
                "-d",
                folder.resolve("classes").toString(),
                "src/modular/module-info.java",
                "src/modular/com/example/modular/Share.java");
    assertEquals(0, code);
  }

  @ParameterizedTest(name = "with the flag for WebRTC''s leak: {0}")
  @ValueSource(booleans = {false, true})
  void anApplicationModuleSharesSegments(boolean withFlag) throws Exception {
    Path log = folder.resolve("log");
    try (var swarm = Swarm.local().stream(TestStream.vod(5, 100_000))) {
      List<String> command =
          new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/java"));
      command.addAll(withFlag ? List.of(LEAK_FLAG) : List.of());
      command.addAll(List.of("-p", LIBRARIES + File.pathSeparator + folder.resolve("classes")));
      command.addAll(List.of("-m", "com.example.modular/com.example.modular.Share"));
      command.addAll(List.of(swarm.streamUrl(), swarm.trackerUrl()));
      Process application = new ProcessBuilder(command).redirectError(log.toFile()).start();
      try {
        String address = application.inputReader().readLine();
        assertTrue(address != null && address.startsWith("http"), address + Files.readString(log));
        URI play = URI.create(address);
        ExamplesTest.download(play);

        Member viewer =
            swarm.viewer(settings -> settings.p2pOnly(true).p2pOnlyTimeout(Duration.ofMinutes(2)));
        swarm.runUntil(() -> viewer.bytesFromPeers() >= 500_000);

        assertEquals(0, viewer.wrongSegments());
        assertTrue(text(play.resolve("/metrics")).contains("jvm_memory_used_bytes"));
        assertTrue(text(play.resolve("/")).contains("<html"));
        application.getOutputStream().close();
        assertEquals(0, application.waitFor());
      } finally {
        application.destroyForcibly();
      }
    }
    String logged = Files.readString(log);
    assertEquals(!withFlag, logged.contains(LEAK_FLAG), logged);
    assertFalse(logged.contains("ERROR"), logged);
  }

  private static String text(URI url) throws IOException {
    try (InputStream in = url.toURL().openStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
