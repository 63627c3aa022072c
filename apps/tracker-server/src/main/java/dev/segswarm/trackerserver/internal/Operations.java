package dev.segswarm.trackerserver.internal;

import dev.segswarm.trackerserver.internal.audience.AudienceLedger;
import dev.segswarm.trackerserver.internal.board.Board;
import dev.segswarm.trackerserver.internal.console.ConsoleApi;
import dev.segswarm.trackerserver.internal.console.ConsoleHandler;
import dev.segswarm.trackerserver.internal.net.Sessions;
import dev.segswarm.trackerserver.internal.operator.OperatorSettings;
import dev.segswarm.trackerserver.internal.operator.Reception;
import dev.segswarm.trackerserver.internal.operator.Reports;
import dev.segswarm.trackerserver.internal.policy.Policies;
import dev.segswarm.trackerserver.internal.swarm.Counter;
import io.netty.channel.ChannelHandler;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;

/** The parts of a node that serve its operator, wired together. */
final class Operations {
  /** How soon a policy and the figures pass between nodes. Viewers must obey within 10 s. */
  static final Duration TICK = Duration.ofSeconds(1);

  private final OperatorSettings settings;
  private final Policies policies;
  private final AudienceLedger audience;
  private final Reports reports;
  private final Reception reception;
  private final ConsoleApi api;
  private int ticks;

  Operations(
      TrackerSettings node, Board board, Counter.Values counters, Executor loop, Executor workers) {
    settings = node.operator();
    LongSupplier wall = System::currentTimeMillis;
    policies = new Policies(settings.policyFile(), board, wall, loop, workers);
    audience = new AudienceLedger(board, wall, policies::hasOwn);
    reports = new Reports(audience, settings, counters, Sessions::clockMillis);
    int maxStreams = node.limits().swarmsPerSocket();
    reception = new Reception(settings, maxStreams, policies, reports, counters, wall);
    api = new ConsoleApi(policies, audience, settings.price(), counters, workers);
    policies.onChange(reception::tellOfChanges);
  }

  Reception reception() {
    return reception;
  }

  Policies policies() {
    return policies;
  }

  ChannelHandler newConsoleHandler() {
    return new ConsoleHandler(settings.consoleToken(), api);
  }

  void tick() {
    policies.synchronize();
    // Counting visits every socket, so it is done less often.
    if (ticks++ % 2 == 0) {
      publishAudience();
    }
  }

  void publishAudience() {
    if (settings.consoleToken() != null) {
      reports.countViewers();
      audience.publish();
    }
  }
}
