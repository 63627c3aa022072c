package dev.segswarm.benchmarks.rig;

import dev.segswarm.fixtures.Ports;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;

/** A server command, started as a user would start it. */
public record Launched(Process process, URI address) implements AutoCloseable {
  /** A command of {@code ./segswarm} whose logs are shown. */
  public static ProcessBuilder command(Map<String, String> environment, List<String> arguments) {
    ProcessBuilder builder = new ProcessBuilder(System.getProperty("segswarm.root") + "/segswarm");
    builder.command().addAll(arguments);
    builder.environment().remove("SEGSWARM_ISOLATED");
    builder.environment().putAll(environment);
    return builder.redirectError(ProcessBuilder.Redirect.INHERIT);
  }

  /** Adds a free port to a command, and returns within a few milliseconds of its opening. */
  public static Launched serve(ProcessBuilder command) throws IOException, InterruptedException {
    int port = Ports.free();
    command.command().add("--port=" + port);
    Process process = command.start();
    while (process.isAlive()) {
      if (Ports.accepts(Ports.LOOPBACK, port)) {
        return new Launched(process, URI.create("http://localhost:" + port + "/"));
      }
      Thread.sleep(5);
    }
    throw new IOException("segswarm ended with exit code " + process.exitValue());
  }

  /** The body at a path, or at a whole URL. */
  public byte[] get(String path) throws IOException {
    try (InputStream in = address.resolve(path).toURL().openStream()) {
      return in.readAllBytes();
    }
  }

  /** A number from {@code /stats.json}. */
  public long stat(String name) {
    return stat(address, name);
  }

  /** The same from any server. */
  public static long stat(URI server, String name) {
    try (InputStream in = server.resolve("/stats.json").toURL().openStream()) {
      String json = new String(in.readAllBytes(), StandardCharsets.UTF_8);
      return Long.parseLong(json.replaceFirst("(?s).*?\"" + name + "\": ?(\\d+).*", "$1"));
    } catch (IOException e) {
      throw new UncheckedIOException("segswarm does not answer", e);
    }
  }

  public Usage usage() throws IOException {
    return Usage.of(process.toHandle());
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().join();
  }
}
