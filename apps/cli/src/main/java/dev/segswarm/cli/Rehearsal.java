package dev.segswarm.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.demo.Swarm;
import dev.segswarm.demo.TestStream;
import dev.segswarm.manifest.internal.ManifestReader;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.PipedReader;
import java.io.PipedWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;

/**
 * Does on loopback what a proxy does in its first seconds. The launcher notes which classes that
 * loads, and makes an archive of them with which later runs start sooner.
 */
public final class Rehearsal {
  private static final Duration LIMIT = Duration.ofMinutes(2);
  private static final Duration WATCHING = Duration.ofSeconds(2);
  private static final String MPD =
      """
      <MPD mediaPresentationDuration="PT2S"><Period><AdaptationSet><Representation id="a">
      <SegmentTemplate media="$Number$" duration="2"/>
      </Representation></AdaptationSet></Period></MPD>""";

  private Rehearsal() {}

  /** Ends the JVM. */
  public static void main(String[] none) throws Exception {
    // Nobody watches this process, so it must end whatever happens.
    CompletableFuture.delayedExecutor(LIMIT.toSeconds(), TimeUnit.SECONDS)
        .execute(() -> Runtime.getRuntime().halt(1));
    Main.commandLine(null).getUsageMessage();
    SSLEngine tls = SSLContext.getDefault().createSSLEngine();
    tls.setUseClientMode(true);
    tls.beginHandshake();
    ManifestReader.read(MPD.getBytes(UTF_8), "http://localhost/");
    try (Swarm swarm = Swarm.local().stream(TestStream.vod(8, 100_000))) {
      swarm.seeder();
      swarm.viewer();
      proxy(swarm.streamUrl());
      swarm.runFor(WATCHING);
    }
    System.exit(0);
  }

  private static void proxy(String streamUrl) throws IOException, InterruptedException {
    PipedWriter printed = new PipedWriter();
    try (BufferedReader lines = new BufferedReader(new PipedReader(printed))) {
      String[] arguments = {"proxy", streamUrl, "--no-p2p", "--port", "0"};
      PrintWriter out = new PrintWriter(printed, true);
      Thread command =
          new Thread(
              () -> Main.run(arguments, Map.of(), out, new PrintWriter(Writer.nullWriter())));
      command.start();
      URI next =
          URI.create(
              Objects.requireNonNull(lines.readLine())
                  .replaceFirst(".*(?=http:)", "")
                  .split(" ", 2)[0]);
      for (boolean playlist = true; playlist; ) {
        try (InputStream in = next.toURL().openStream()) {
          List<String> text = new String(in.readAllBytes(), UTF_8).lines().toList();
          playlist = text.get(0).equals("#EXTM3U");
          if (playlist) {
            next =
                next.resolve(
                    text.stream().filter(line -> !line.startsWith("#")).findFirst().orElseThrow());
          }
        }
      }
      command.interrupt();
      command.join();
    }
  }
}
