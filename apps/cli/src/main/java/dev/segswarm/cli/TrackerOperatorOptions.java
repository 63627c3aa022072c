package dev.segswarm.cli;

import dev.segswarm.trackerserver.TrackerServer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code tracker} for the console, tokens and TURN. */
final class TrackerOperatorOptions {
  @Option(
      names = "--console-token",
      paramLabel = "SECRET",
      description = "Take viewers' reports, and serve /console to whoever shows this.")
  @Nullable String consoleToken;

  @Option(
      names = "--policy-file",
      paramLabel = "FILE",
      description = "Where the console's policies outlast a restart.")
  @Nullable Path policyFile;

  @Option(
      names = "--price",
      paramLabel = "AMOUNT",
      description = "What a GB from the origin costs. Default: 0.02.")
  double price = 0.02;

  @Option(names = "--currency", paramLabel = "CODE", description = "Of --price. Default: USD.")
  String currency = "USD";

  @Option(
      names = "--report-interval",
      paramLabel = "TIME",
      description = "How often viewers report. Default: 10s.")
  @Nullable Duration reportInterval;

  @Option(
      names = "--max-viewer-rate",
      paramLabel = "RATE",
      converter = Converters.Rate.class,
      description = "The most that a viewer's reports are believed. Default: 25Mbit.")
  @Nullable Long maxViewerRate;

  @Option(
      names = "--trust-reports",
      paramLabel = "RANGE",
      split = ",",
      description = "Believe all reports from this address or CIDR range. Repeats.")
  List<String> trustedReporters = new ArrayList<>();

  @Option(
      names = "--token-key",
      paramLabel = "FILE",
      description = "Demand a JWT signed by a key or secret in this file. Reloaded on change.")
  @Nullable Path tokenKey;

  @Option(
      names = "--token-for",
      paramLabel = "STREAM",
      description = "Demand it only for this stream. Repeats. Default: for all.")
  List<String> tokenStreams = new ArrayList<>();

  @Option(
      names = "--relay",
      paramLabel = "URL",
      description = "Hand viewers credentials for this TURN server. Repeats.")
  List<String> relays = new ArrayList<>();

  @Option(
      names = "--relay-secret",
      paramLabel = "SECRET",
      description = "Its static-auth-secret, as coturn calls it.")
  @Nullable String relaySecret;

  @Option(
      names = "--relay-lifetime",
      paramLabel = "TIME",
      description = "Of those credentials. Default: 1h.")
  Duration relayLifetime = Duration.ofHours(1);

  void applyTo(TrackerServer.Builder builder) {
    builder.price(price, currency.toUpperCase(Locale.ROOT)).trustedReporters(trustedReporters);
    if (consoleToken != null && policyFile != null) {
      builder.console(consoleToken, policyFile);
    } else if (consoleToken != null || policyFile != null) {
      throw new IllegalArgumentException("--console-token and --policy-file need each other");
    }
    if (reportInterval != null) {
      builder.reportInterval(reportInterval);
    }
    if (maxViewerRate != null) {
      builder.maxViewerRate(maxViewerRate);
    }
    if (tokenKey != null) {
      builder.tokens(tokenKey, tokenStreams);
    } else if (!tokenStreams.isEmpty()) {
      throw new IllegalArgumentException("--token-for needs --token-key");
    }
    if (relaySecret != null && !relays.isEmpty()) {
      builder.turn(relays, relaySecret, relayLifetime);
    } else if (relaySecret != null || !relays.isEmpty()) {
      throw new IllegalArgumentException("--relay and --relay-secret need each other");
    }
  }
}
