package dev.segswarm.core;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.fixtures.Program;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.slf4j.helpers.MessageFormatter;
import org.slf4j.helpers.SubstituteLoggerFactory;
import org.slf4j.helpers.SubstituteServiceProvider;

/** In a JVM of its own, since a native library is loaded, or fails to, once for each process. */
class WithoutNativeLibraryTest {
  @Test
  void loadersSayWhyOnceAndGoOnOverHttp(@TempDir Path folder) throws Exception {
    Path missing = folder.resolve("missing");
    List<String> flags =
        List.of(
            "-Djava.io.tmpdir=" + missing,
            "-Dslf4j.provider=" + SubstituteServiceProvider.class.getName());
    String reason = "its native library cannot be unpacked and run in " + missing;

    String output = Program.run(Program.java(flags, getClass().getName(), List.of()));

    assertThat(output.lines())
        .satisfiesExactly(
            line -> assertThat(line).isEqualTo("loaded /first"),
            line -> assertThat(line).isEqualTo("loaded /second"),
            line -> assertThat(line).startsWith("supported false: " + reason),
            line -> assertThat(line).startsWith("logged WebRTC cannot run here").contains(reason));
  }

  public static void main(String[] none) throws InterruptedException {
    try (LoaderFixture origin = new LoaderFixture()) {
      for (String id : List.of("first", "second")) {
        try (HybridLoader loader = origin.seekingPeers().build()) {
          var loaded = LoaderFixture.hear(loader, LoaderEvent.SegmentLoaded.class);
          loader.load(origin.segments(id), "swarm");
          System.out.println(
              "loaded " + new String(LoaderFixture.next(loaded).data().toArray(), UTF_8));
        }
      }
    }
    WebRtcSupport support = HybridLoader.isSupported();
    System.out.println("supported " + support.supported() + ": " + support.reason().orElse(""));
    for (var event :
        ((SubstituteLoggerFactory) LoggerFactory.getILoggerFactory()).getEventQueue()) {
      if (event.getLevel().toInt() >= Level.WARN.toInt() && event.getMessage().contains("WebRTC")) {
        System.out.println(
            "logged "
                + MessageFormatter.basicArrayFormat(event.getMessage(), event.getArgumentArray()));
      }
    }
  }
}
