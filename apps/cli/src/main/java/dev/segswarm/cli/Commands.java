package dev.segswarm.cli;

import java.util.ArrayList;
import java.util.List;

/** The subcommands, in the order in which the help lists them. */
final class Commands {
  static final List<Class<?>> ALL = new ArrayList<>();

  static {
    ALL.add(PlayCommand.class);
    ALL.add(ProxyCommand.class);
    ALL.add(SeedCommand.class);
    ALL.add(DemoCommand.class);
    ALL.add(TrackerCommand.class);
    ALL.add(StoreCommand.class);
    ALL.add(ListCommand.class);
    ALL.add(RemoveCommand.class);
    ALL.add(InspectCommand.class);
    ALL.add(DoctorCommand.class);
    ALL.add(SimulateCommand.class);
    ALL.add(KeygenCommand.class);
    ALL.add(CompletionCommand.class);
  }

  private Commands() {}
}
