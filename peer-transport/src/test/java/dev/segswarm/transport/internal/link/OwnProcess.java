package dev.segswarm.transport.internal.link;

import static dev.segswarm.transport.internal.link.End.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.fixtures.Program;
import dev.segswarm.transport.RtcConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Situations that need a JVM of their own. Each prints its outcome, and must end by itself. */
final class OwnProcess {
  static final String CLASS_PATH = System.getProperty("java.class.path");

  private OwnProcess() {}

  /** Runs a situation, after shell commands in new namespaces of the kinds that the flags name. */
  static String run(String situation, String classPath, String unshareFlags, String setUp) {
    List<String> command = new ArrayList<>(List.of("unshare", unshareFlags, "sh", "-ec"));
    command.addAll(List.of(setUp + "; exec \"$@\"", "sh"));
    List<String> flags = List.of("-Xms32m", "-Xmx32m", "-XX:+AlwaysPreTouch", "-cp", classPath);
    command.addAll(Program.java(flags, OwnProcess.class.getName(), List.of(situation)));
    try (Program program = Program.start(command)) {
      assertThat(program.exitCode()).as("%s", program).isZero();
      return program.out() + program.err();
    }
  }

  public static void main(String[] arguments) throws Exception {
    RtcConfig config =
        arguments[0].equals("loopback") ? RtcConfig.loopback() : RtcConfig.withoutServers();
    try (var links = new WebRtcLinks(config)) {
      switch (arguments[0]) {
        case "loopback" -> {
          var pair = End.connect(links, links);
          pair.offerer().send("hello over " + await(pair.answerer().opened));
          System.out.println(pair.answerer().nextText());
        }
        case "refusal" -> {
          System.out.println("closed: " + await(End.offer(links).closed));
          System.out.println("unsupported: " + links.unsupportedReason().isPresent());
        }
        default -> {
          abandonOffers(links, 200);
          long before = residentKilobytes();
          abandonOffers(links, 600);
          System.out.println("kilobytes per offer: " + (residentKilobytes() - before) / 600);
        }
      }
    }
  }

  private static void abandonOffers(WebRtcLinks links, int count) {
    for (int made = 0; made < count; made += 10) {
      for (End end : Stream.generate(() -> End.offer(links)).limit(10).toList()) {
        await(end.description);
        end.link.close();
      }
    }
  }

  private static long residentKilobytes() throws IOException {
    String status = Files.readString(Path.of("/proc/self/status"));
    return Long.parseLong(status.replaceFirst("(?s).*RssAnon:\\s*(\\d+).*", "$1"));
  }
}
