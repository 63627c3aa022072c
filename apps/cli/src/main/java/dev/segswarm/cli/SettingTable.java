package dev.segswarm.cli;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.RetryPolicy;
import dev.segswarm.core.Scheduling;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.StreamSwarmIdBuilder;
import dev.segswarm.transport.Dialect;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import picocli.CommandLine.TypeConversionException;

/** The loader's settings by name, for {@code --set} and the config file. */
final class SettingTable {
  static final Duration NEVER = Duration.ofDays(365L * 100);

  /** Reads a value in its setting's unit. The library has the defaults and the checks. */
  private static final Map<String, BiConsumer<SettingsBuilder<LoaderSettings>, String>> SETTERS =
      new LinkedHashMap<>();

  static {
    SETTERS.put(
        "cachedSegmentExpiration",
        (to, value) ->
            to.cachedSegmentExpiration(value.equals("never") ? NEVER : Converters.duration(value)));
    SETTERS.put("cachedSegmentsCount", (to, value) -> to.cachedSegmentsCount(whole(value)));
    SETTERS.put(
        "cachedSegmentsBytes", (to, value) -> to.cachedSegmentsBytes(Converters.size(value)));
    SETTERS.put(
        "requiredSegmentsPriority", (to, value) -> to.requiredSegmentsPriority(whole(value)));
    SETTERS.put("scheduling", (to, value) -> to.scheduling(scheduling(value)));
    SETTERS.put("useP2P", (to, value) -> to.useP2P(truth(value)));
    SETTERS.put("consumeOnly", (to, value) -> to.consumeOnly(truth(value)));
    SETTERS.put("p2pOnly", (to, value) -> to.p2pOnly(truth(value)));
    SETTERS.put("maxReserve", (to, value) -> to.maxReserve(Converters.duration(value)));
    SETTERS.put("p2pOnlyTimeout", (to, value) -> to.p2pOnlyTimeout(Converters.duration(value)));
    SETTERS.put(
        "simultaneousHttpDownloads", (to, value) -> to.simultaneousHttpDownloads(whole(value)));
    SETTERS.put(
        "httpDownloadProbability", (to, value) -> to.httpDownloadProbability(fraction(value)));
    SETTERS.put(
        "httpDownloadProbabilityInterval",
        (to, value) -> to.httpDownloadProbabilityInterval(Converters.duration(value)));
    SETTERS.put(
        "httpDownloadProbabilitySkipIfNoPeers",
        (to, value) -> to.httpDownloadProbabilitySkipIfNoPeers(truth(value)));
    SETTERS.put(
        "httpFailedSegmentTimeout",
        (to, value) -> to.httpFailedSegmentTimeout(Converters.duration(value)));
    putRetries("retry", RequestKind.OTHER, SettingsBuilder::retryPolicy);
    putRetries("manifestRetry", RequestKind.MANIFEST, SettingsBuilder::manifestRetryPolicy);
    putRetries("keyRetry", RequestKind.KEY, SettingsBuilder::keyRetryPolicy);
    putRetries("segmentRetry", RequestKind.SEGMENT, SettingsBuilder::segmentRetryPolicy);
    SETTERS.put("lookAhead", (to, value) -> to.lookAhead(Converters.duration(value)));
    SETTERS.put("keepBehind", (to, value) -> to.keepBehind(Converters.duration(value)));
    SETTERS.put("httpDownloadMaxPriority", (to, value) -> to.httpDownloadMaxPriority(whole(value)));
    SETTERS.put(
        "httpDownloadInitialTimeout",
        (to, value) -> to.httpDownloadInitialTimeout(Converters.duration(value)));
    SETTERS.put(
        "httpDownloadInitialTimeoutPerSegment",
        (to, value) -> to.httpDownloadInitialTimeoutPerSegment(Converters.duration(value)));
    SETTERS.put("httpUseRanges", (to, value) -> to.httpUseRanges(truth(value)));
    SETTERS.put("allowPrivateAddresses", (to, value) -> to.allowPrivateAddresses(truth(value)));
    SETTERS.put("maxManifestMemory", (to, value) -> to.maxManifestMemory(Converters.size(value)));
    SETTERS.put("maxSegmentBytes", (to, value) -> to.maxSegmentBytes(smallSize(value)));
    SETTERS.put("spotChecks", (to, value) -> to.spotChecks(truth(value)));
    SETTERS.put("hashList", (to, value) -> to.hashList(value));
    SETTERS.put(
        "simultaneousP2PDownloads", (to, value) -> to.simultaneousP2PDownloads(whole(value)));
    SETTERS.put("p2pDownloadMaxPriority", (to, value) -> to.p2pDownloadMaxPriority(whole(value)));
    SETTERS.put(
        "p2pSegmentDownloadTimeout",
        (to, value) -> to.p2pSegmentDownloadTimeout(Converters.duration(value)));
    SETTERS.put("webRtcMaxMessageSize", (to, value) -> to.webRtcMaxMessageSize(smallSize(value)));
    SETTERS.put("trackerAnnounce", (to, value) -> to.trackerAnnounce(words(value)));
    SETTERS.put("peerRequestsPerAnnounce", (to, value) -> to.peerRequestsPerAnnounce(whole(value)));
    SETTERS.put("dialects", (to, value) -> to.dialects(dialects(value)));
    SETTERS.put(
        "streamSwarmIdBuilder",
        (to, value) -> to.streamSwarmIdBuilder(StreamSwarmIdBuilder.template(value)));
    SETTERS.put("maxPeers", (to, value) -> to.maxPeers(whole(value)));
    SETTERS.put("maxConnections", (to, value) -> to.maxConnections(whole(value)));
    SETTERS.put("maxSeederRequests", (to, value) -> to.maxSeederRequests(whole(value)));
    SETTERS.put("uploadLimit", (to, value) -> to.uploadLimit(Converters.rate(value)));
    SETTERS.put("maxUploadPeers", (to, value) -> to.maxUploadPeers(whole(value)));
  }

  private SettingTable() {}

  /** The four parts of a retry policy. Each changes the policy that is in force for a kind. */
  private static void putRetries(
      String prefix,
      RequestKind kind,
      BiConsumer<SettingsBuilder<LoaderSettings>, RetryPolicy> setter) {
    BiConsumer<String, BiFunction<RetryPolicy, String, RetryPolicy>> part =
        (name, change) ->
            SETTERS.put(
                prefix + name,
                (to, value) ->
                    setter.accept(to, change.apply(to.build().retryPolicy(kind), value)));
    part.accept("Attempts", (policy, value) -> policy.withAttempts(whole(value)));
    part.accept("Backoff", (policy, value) -> policy.withBackoff(Converters.duration(value)));
    part.accept(
        "FirstByteTimeout",
        (policy, value) -> policy.withFirstByteTimeout(Converters.duration(value)));
    part.accept(
        "IdleTimeout", (policy, value) -> policy.withIdleTimeout(Converters.duration(value)));
  }

  static List<String> names() {
    return List.copyOf(SETTERS.keySet());
  }

  static boolean has(String name) {
    return names().stream().anyMatch(known -> Text.bare(known).equals(Text.bare(name)));
  }

  static void check(String assignment) {
    apply(LoaderSettings.builder().build(), assignment);
  }

  /** The settings with one {@code name=value} changed. */
  static LoaderSettings apply(LoaderSettings settings, String assignment) {
    String[] parts = assignment.split("=", 2);
    String typed = parts[0].strip();
    String name =
        names().stream()
            .filter(known -> Text.bare(known).equals(Text.bare(typed)))
            .findAny()
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "unknown setting '"
                            + typed
                            + "'"
                            + Text.didYouMean(Text.nearest(typed, names()))));
    if (parts.length < 2) {
      throw new IllegalArgumentException(name + " needs a value, as in " + name + "=VALUE");
    }
    try {
      SettingsBuilder<LoaderSettings> builder = settings.toBuilder();
      Objects.requireNonNull(SETTERS.get(name)).accept(builder, parts[1].strip());
      return builder.build();
    } catch (TypeConversionException e) {
      throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
    }
  }

  static boolean truth(String text) {
    return switch (text.strip().toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on", "1" -> true;
      case "false", "no", "off", "0" -> false;
      default -> throw Converters.bad(text, "true or false");
    };
  }

  static Set<Dialect> dialects(String list) {
    Set<Dialect> dialects = EnumSet.noneOf(Dialect.class);
    words(list).forEach(version -> dialects.add(Dialect.of(version)));
    return dialects;
  }

  private static List<String> words(String list) {
    return Arrays.stream(list.split("[,\\s]+")).filter(word -> !word.isEmpty()).toList();
  }

  private static Scheduling scheduling(String text) {
    return Arrays.stream(Scheduling.values())
        .filter(known -> known.name().equalsIgnoreCase(text))
        .findAny()
        .orElseThrow(() -> Converters.bad(text, "deadline or priority"));
  }

  private static int whole(String text) {
    try {
      return Integer.parseInt(text);
    } catch (NumberFormatException e) {
      throw Converters.bad(text, "a whole number");
    }
  }

  private static double fraction(String text) {
    try {
      return Double.parseDouble(text);
    } catch (NumberFormatException e) {
      throw Converters.bad(text, "a number such as 0.1");
    }
  }

  private static int smallSize(String text) {
    long bytes = Converters.size(text);
    if (bytes > Integer.MAX_VALUE) {
      throw Converters.bad(text, "below 2GiB");
    }
    return (int) bytes;
  }
}
