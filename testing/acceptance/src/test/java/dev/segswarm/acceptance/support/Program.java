package dev.segswarm.acceptance.support;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A child process whose output is kept. Closing kills it and its descendants. */
public final class Program implements AutoCloseable {
  private final String name;
  private final Process process;
  private final StringBuffer out = new StringBuffer();
  private final StringBuffer err = new StringBuffer();
  private final List<Thread> readers;

  private Program(List<String> command) {
    name = String.join(" ", command).replaceFirst(" -cp \\S+", "");
    try {
      ProcessBuilder builder = new ProcessBuilder(command);
      builder.environment().keySet().removeIf(variable -> variable.startsWith("SEGSWARM_"));
      process = builder.start();
    } catch (IOException e) {
      throw new UncheckedIOException("cannot start " + name + "; scripts/test installs it", e);
    }
    readers = List.of(keep(process.getInputStream(), out), keep(process.getErrorStream(), err));
  }

  public static Program start(List<String> command) {
    return new Program(command);
  }

  /** Runs a command to its end, insists on exit code 0, and gives its standard output. */
  public static String run(List<String> command) {
    try (Program program = start(command)) {
      if (program.exitCode() != 0) {
        throw new AssertionError("failed: " + program);
      }
      return program.out();
    }
  }

  /** The command that runs a class on the tests' class path in a JVM of its own. */
  public static List<String> java(String mainClass, List<String> arguments) {
    List<String> command = new ArrayList<>();
    command.add(System.getProperty("java.home") + "/bin/java");
    command.addAll(List.of("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Xmx512m"));
    command.add("--enable-native-access=ALL-UNNAMED");
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), mainClass));
    command.addAll(arguments);
    return command;
  }

  public long pid() {
    return process.pid();
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  public String out() {
    return out.toString();
  }

  public String err() {
    return err.toString();
  }

  public void type(String line) {
    try {
      process.getOutputStream().write((line + "\n").getBytes(StandardCharsets.UTF_8));
      process.getOutputStream().flush();
    } catch (IOException e) {
      throw new UncheckedIOException(toString(), e);
    }
  }

  /** Sends a signal such as {@code TERM}, {@code STOP} or {@code CONT}. */
  public void signal(String signal) {
    run(List.of("sh", "-c", "kill -" + signal + " " + pid()));
  }

  /** Waits for the end, and for all output. */
  public int exitCode() {
    try {
      if (!process.waitFor(Patience.LIMIT.toSeconds(), TimeUnit.SECONDS)) {
        throw new AssertionError("did not end: " + this);
      }
      for (Thread reader : readers) {
        reader.join(Patience.LIMIT.toMillis());
      }
      return process.exitValue();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new AssertionError("interrupted while waiting for " + this, e);
    }
  }

  @Override
  public void close() {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly().onExit().join();
  }

  @Override
  public String toString() {
    return name + "\n" + out + err;
  }

  private static Thread keep(InputStream stream, StringBuffer text) {
    Thread reader =
        new Thread(
            () -> {
              char[] chunk = new char[4096];
              try (Reader in = new InputStreamReader(stream, StandardCharsets.UTF_8)) {
                for (int count = in.read(chunk); count >= 0; count = in.read(chunk)) {
                  text.append(chunk, 0, count);
                }
              } catch (IOException killed) {
                text.append("[output ends here]");
              }
            });
    reader.setDaemon(true);
    reader.start();
    return reader;
  }
}
