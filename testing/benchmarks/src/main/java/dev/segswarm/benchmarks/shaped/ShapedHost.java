package dev.segswarm.benchmarks.shaped;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A viewer in a namespace of its own, behind a shaped link. Both end when their input closes. */
final class ShapedHost {
  /** One host's access link. The delay and the loss apply in each direction. */
  record Access(int delayMillis, double lossPercent, String uplink, String downlink) {}

  private final Process viewer;
  private final Process link;

  ShapedHost(int index, Access access, List<String> viewerArguments) throws IOException {
    List<String> command = new ArrayList<>(List.of("unshare", "--net", "sh", "-c"));
    command.addAll(List.of("echo ready; read wired; exec \"$@\"", "sh"));
    command.add(System.getProperty("java.home") + "/bin/java");
    command.addAll(List.of("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Xmx256m"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.add(ShapedViewer.class.getName());
    command.addAll(viewerArguments);
    viewer = start(command);
    link =
        start(
            List.of(
                System.getProperty("segswarm.root") + "/testing/benchmarks/src/main/sh/shape-link",
                String.valueOf(viewer.pid()),
                String.valueOf(index),
                String.valueOf(access.delayMillis),
                String.valueOf(access.lossPercent),
                access.uplink,
                access.downlink));
    ask();
  }

  /** The first call starts the player. */
  ShapedViewer.Figures figures() throws IOException {
    return ShapedViewer.Figures.parse(ask());
  }

  void close() throws IOException, InterruptedException {
    viewer.getOutputStream().close();
    if (!viewer.waitFor(10, TimeUnit.SECONDS)) {
      viewer.destroyForcibly();
    }
    link.getOutputStream().close();
  }

  private String ask() throws IOException {
    viewer.getOutputStream().write('\n');
    viewer.getOutputStream().flush();
    return nextLine(viewer);
  }

  private static Process start(List<String> command) throws IOException {
    Process process = new ProcessBuilder(command).redirectError(Redirect.INHERIT).start();
    nextLine(process);
    return process;
  }

  private static String nextLine(Process process) throws IOException {
    String line = process.inputReader(StandardCharsets.UTF_8).readLine();
    if (line == null) {
      throw new IOException("a host's process ended early; its own message is above");
    }
    return line;
  }
}
