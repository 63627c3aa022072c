package dev.segswarm.trackerserver.internal.operator;

import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.common.internal.ViewerReport.Figure;
import dev.segswarm.common.internal.ViewerReport.Kind;
import dev.segswarm.trackerserver.internal.audience.Allowance;
import dev.segswarm.trackerserver.internal.audience.AudienceLedger;
import dev.segswarm.trackerserver.internal.audience.Cell;
import dev.segswarm.trackerserver.internal.swarm.Client;
import dev.segswarm.trackerserver.internal.swarm.Counter;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Takes viewers' reports, as far as they can be believed. */
public final class Reports {
  /** More than a household has, and few enough that one machine cannot pose as an audience. */
  static final int MOST_PER_ADDRESS = 32;

  /** A viewer counts as gone when it has missed two reports. */
  private static final int INTERVALS_PRESENT = 3;

  private final AudienceLedger audience;
  private final OperatorSettings settings;
  private final Counter.Values counters;
  private final LongSupplier clockMillis;
  private final Map<Client, Reporter> reporters = new IdentityHashMap<>();
  private final Map<Object, Integer> countByAddress = new HashMap<>();

  private static final class Reporter {
    /** Null for an address that is believed in full. */
    final @Nullable Allowance allowance;

    final Map<String, Account> streams = new HashMap<>(2);
    boolean counted;

    Reporter(@Nullable Allowance allowance) {
      this.allowance = allowance;
    }
  }

  /** What a socket has reported of one stream. */
  private static final class Account {
    final long[] notYetBelieved = new long[Figure.ALL.size()];
    Cell cell;
    long watchingUntilMillis = Long.MIN_VALUE;

    Account(Cell cell) {
      this.cell = cell;
    }
  }

  public Reports(
      AudienceLedger audience,
      OperatorSettings settings,
      Counter.Values counters,
      LongSupplier clockMillis) {
    this.audience = audience;
    this.settings = settings;
    this.counters = counters;
    this.clockMillis = clockMillis;
  }

  /** Counts the viewers who are watching now. */
  public void countViewers() {
    long now = clockMillis.getAsLong();
    audience.setViewers(
        reporters.values().stream()
            .flatMap(
                reporter ->
                    reporter.streams.values().stream()
                        .filter(account -> account.watchingUntilMillis > now)
                        .limit(
                            reporter.allowance == null ? Long.MAX_VALUE : Allowance.MOST_PLAYERS))
            .map(account -> account.cell));
  }

  /** Zero if viewers are not to report. */
  Duration interval() {
    return settings.consoleToken() == null ? Duration.ZERO : settings.reportInterval();
  }

  /** Starts a socket's allowance, if this is its first stream. */
  void open(Client client) {
    if (!interval().isZero() && !reporters.containsKey(client)) {
      Allowance allowance = new Allowance(settings.maxViewerRate(), clockMillis.getAsLong());
      boolean believed = settings.believed().test(client.address());
      reporters.put(client, new Reporter(believed ? null : allowance));
    }
  }

  /** Throws an {@link IllegalArgumentException} with the reason if the report cannot be taken. */
  void take(Client client, ViewerReport report) {
    Reporter reporter = reporters.get(client);
    if (reporter == null) {
      throw new IllegalArgumentException("this tracker has no console, and takes no reports");
    }
    if (reporter.allowance != null && !reporter.counted) {
      if (countByAddress.getOrDefault(client.addressKey(), 0) >= MOST_PER_ADDRESS) {
        counters.add(Counter.UNCOUNTED_REPORTS);
        throw new IllegalArgumentException(
            "this address is at the limit of " + MOST_PER_ADDRESS + " sockets that report");
      }
      countByAddress.merge(client.addressKey(), 1, Integer::sum);
      reporter.counted = true;
    }
    counters.add(Counter.REPORTS);
    Cell cell = Cell.of(report);
    Account account = reporter.streams.computeIfAbsent(cell.stream(), any -> new Account(cell));
    account.cell = cell;
    List<Long> figures = report.figures();
    Arrays.setAll(account.notYetBelieved, i -> account.notYetBelieved[i] + figures.get(i));
    long watched =
        figures.get(Figure.PLAY_MILLIS.ordinal()) + figures.get(Figure.STALL_MILLIS.ordinal());
    if (watched > 0 && cell.kind() != Kind.SEEDER) {
      account.watchingUntilMillis =
          clockMillis.getAsLong() + interval().toMillis() * INTERVALS_PRESENT;
    }
    settle(reporter, account);
  }

  void close(Client client, String stream) {
    Reporter reporter = reporters.get(client);
    Account account = reporter == null ? null : reporter.streams.remove(stream);
    if (reporter != null && account != null) {
      settle(reporter, account);
    }
  }

  void close(Client client) {
    Reporter reporter = reporters.remove(client);
    if (reporter != null) {
      reporter.streams.values().forEach(account -> settle(reporter, account));
      if (reporter.counted) {
        countByAddress.computeIfPresent(client.addressKey(), (key, n) -> n == 1 ? null : n - 1);
      }
    }
  }

  private void settle(Reporter reporter, Account account) {
    if (reporter.allowance == null) {
      audience.add(account.cell, account.notYetBelieved);
      Arrays.fill(account.notYetBelieved, 0);
    } else {
      audience.add(
          account.cell, reporter.allowance.take(account.notYetBelieved, clockMillis.getAsLong()));
    }
  }
}
