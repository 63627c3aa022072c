package dev.segswarm.acceptance.support;

import dev.segswarm.fixtures.Ports;
import dev.segswarm.fixtures.Program;
import java.util.ArrayList;
import java.util.List;

/** Runs the {@code segswarm} command, from the classes under test, as a process. */
public final class Segswarm {
  private Segswarm() {}

  public static List<String> command(List<String> arguments) {
    return Program.java("dev.segswarm.cli.Main", arguments);
  }

  /** Starts any command. {@link Program#exitCode} waits for its end. */
  public static Program start(String... arguments) {
    return Program.start(command(List.of(arguments)));
  }

  /** Starts a server command on a free port, and waits for that port. */
  public static Server serve(String... arguments) {
    int port = Ports.free();
    List<String> all = new ArrayList<>(List.of(arguments));
    all.addAll(List.of("--port", String.valueOf(port)));
    return Server.start(command(all), Ports.LOOPBACK, port);
  }

  public static Server tracker() {
    return serve("tracker");
  }

  public static Server proxy(String streamUrl, Server tracker, String... flags) {
    return node("proxy", streamUrl, tracker, flags);
  }

  public static Server seed(String streamUrl, Server tracker, String... flags) {
    return node("seed", streamUrl, tracker, flags);
  }

  private static Server node(String command, String streamUrl, Server tracker, String... flags) {
    List<String> arguments = new ArrayList<>(List.of(command, streamUrl));
    arguments.addAll(List.of("--tracker", tracker.webSocketUrl(), "--stun", "none"));
    arguments.addAll(List.of(flags));
    return serve(arguments.toArray(String[]::new));
  }
}
