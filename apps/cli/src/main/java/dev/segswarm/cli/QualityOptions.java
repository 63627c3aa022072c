package dev.segswarm.cli;

import dev.segswarm.gateway.Gateway;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The limits on what a gateway offers its players. */
final class QualityOptions {
  @Option(names = "--max-height", paramLabel = "LINES", description = "Offer no larger video.")
  private @Nullable Integer maxHeight;

  @Option(
      names = "--max-bitrate",
      paramLabel = "RATE",
      converter = Converters.Rate.class,
      description = "Offer no variant above this.")
  private @Nullable Long maxBitrate;

  Gateway.Builder applyTo(Gateway.Builder gateway) {
    if (maxHeight != null) {
      gateway.maxHeight((int) positive("--max-height", maxHeight));
    }
    return maxBitrate == null ? gateway : gateway.maxBitrate(positive("--max-bitrate", maxBitrate));
  }

  private static long positive(String option, long value) {
    if (value <= 0) {
      throw new IllegalArgumentException(option + " must be more than 0");
    }
    return value;
  }
}
