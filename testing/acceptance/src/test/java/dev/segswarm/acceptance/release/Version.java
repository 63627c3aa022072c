package dev.segswarm.acceptance.release;

import dev.segswarm.acceptance.support.Project;
import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.fixtures.Ports;
import dev.segswarm.fixtures.Program;
import java.util.ArrayList;
import java.util.List;

/** The {@code segswarm} command of the last release, or of the classes under test. */
enum Version {
  RELEASED,
  NEW;

  Version other() {
    return this == NEW ? RELEASED : NEW;
  }

  String run(String... arguments) {
    return Program.run(command(List.of(arguments)));
  }

  Server serve(List<String> arguments, String... more) {
    int port = Ports.free();
    List<String> all = new ArrayList<>(arguments);
    all.addAll(List.of(more));
    all.addAll(List.of("--port", String.valueOf(port)));
    return Server.start(command(all), Ports.LOOPBACK, port);
  }

  private List<String> command(List<String> arguments) {
    if (this == NEW) {
      return Segswarm.command(arguments);
    }
    // Tests have no network to build with, so scripts/test has run this before.
    String jars = Program.run(List.of(Project.ROOT.resolve("scripts/build-release").toString()));
    return Program.java(List.of("-cp", jars.strip() + "/*"), "dev.segswarm.cli.Main", arguments);
  }
}
