package dev.segswarm.trackerserver.internal.operator;

import dev.segswarm.trackerserver.internal.access.TurnCredentials;
import dev.segswarm.trackerserver.internal.audience.Price;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What {@code TrackerServer.Builder} collects for this package and the console.
 *
 * @param consoleToken null without a console, and then no viewer reports
 * @param tokenStreams the streams that need a token; empty for all
 * @param believed the addresses whose reports count in full
 */
public record OperatorSettings(
    @Nullable String consoleToken,
    @Nullable Path policyFile,
    Price price,
    Duration reportInterval,
    long maxViewerRate,
    Predicate<byte[]> believed,
    @Nullable Path tokenKeys,
    Set<String> tokenStreams,
    @Nullable TurnCredentials turn) {
  /** For {@link Policies#ALL}: whether a client that names no stream needs one. */
  boolean needsToken(String stream) {
    return tokenKeys != null && (tokenStreams.isEmpty() || tokenStreams.contains(stream));
  }

  @Override
  public String toString() {
    return "the operator's settings";
  }
}
