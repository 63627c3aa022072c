package dev.segswarm.cli;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RetryPolicy;
import dev.segswarm.core.Scheduling;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.transport.Dialect;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import picocli.CommandLine.TypeConversionException;

/** The loader's settings by name, for {@code --set} and the config file. */
final class SettingTable {
  static final Duration NEVER = Duration.ofDays(365L * 100);

  private static final List<String> NAMES =
      List.of(
          """
          cachedSegmentExpiration cachedSegmentsCount cachedSegmentsBytes requiredSegmentsPriority
          scheduling useP2P consumeOnly p2pOnly p2pOnlyTimeout simultaneousHttpDownloads
          httpDownloadProbability httpDownloadProbabilityInterval
          httpDownloadProbabilitySkipIfNoPeers httpFailedSegmentTimeout retryAttempts retryBackoff
          retryFirstByteTimeout retryIdleTimeout httpDownloadMaxPriority httpDownloadInitialTimeout
          httpDownloadInitialTimeoutPerSegment httpUseRanges allowPrivateAddresses maxSegmentBytes
          spotChecks hashList simultaneousP2PDownloads p2pDownloadMaxPriority
          p2pSegmentDownloadTimeout webRtcMaxMessageSize trackerAnnounce peerRequestsPerAnnounce
          dialects maxPeers maxConnections uploadLimit maxUploadPeers"""
              .split("\\s+"));

  private SettingTable() {}

  static List<String> names() {
    return NAMES;
  }

  static boolean has(String name) {
    return NAMES.stream().anyMatch(known -> Text.bare(known).equals(Text.bare(name)));
  }

  static void check(String assignment) {
    apply(LoaderSettings.builder().build(), assignment);
  }

  /** The settings with one {@code name=value} changed. */
  static LoaderSettings apply(LoaderSettings settings, String assignment) {
    String[] parts = assignment.split("=", 2);
    String typed = parts[0].strip();
    String name =
        NAMES.stream()
            .filter(known -> Text.bare(known).equals(Text.bare(typed)))
            .findAny()
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "unknown setting '"
                            + typed
                            + "'"
                            + Text.didYouMean(Text.nearest(typed, NAMES))));
    if (parts.length < 2) {
      throw new IllegalArgumentException(name + " needs a value, as in " + name + "=VALUE");
    }
    try {
      return set(settings.toBuilder(), settings.retryPolicy(), name, parts[1].strip()).build();
    } catch (TypeConversionException e) {
      throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
    }
  }

  static boolean truth(String text) {
    return switch (text.strip().toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on", "1" -> true;
      case "false", "no", "off", "0" -> false;
      default -> throw Units.bad(text, "true or false");
    };
  }

  static Set<Dialect> dialects(String list) {
    Set<Dialect> dialects = EnumSet.noneOf(Dialect.class);
    words(list).forEach(version -> dialects.add(Dialect.of(version)));
    return dialects;
  }

  private static SettingsBuilder<LoaderSettings> set(
      SettingsBuilder<LoaderSettings> to, RetryPolicy retry, String name, String value) {
    return switch (name) {
      case "cachedSegmentExpiration" ->
          to.cachedSegmentExpiration(value.equals("never") ? NEVER : Units.duration(value));
      case "cachedSegmentsCount" -> to.cachedSegmentsCount(whole(value));
      case "cachedSegmentsBytes" -> to.cachedSegmentsBytes(Units.size(value));
      case "requiredSegmentsPriority" -> to.requiredSegmentsPriority(whole(value));
      case "scheduling" -> to.scheduling(scheduling(value));
      case "useP2P" -> to.useP2P(truth(value));
      case "consumeOnly" -> to.consumeOnly(truth(value));
      case "p2pOnly" -> to.p2pOnly(truth(value));
      case "p2pOnlyTimeout" -> to.p2pOnlyTimeout(Units.duration(value));
      case "simultaneousHttpDownloads" -> to.simultaneousHttpDownloads(whole(value));
      case "httpDownloadProbability" -> to.httpDownloadProbability(fraction(value));
      case "httpDownloadProbabilityInterval" ->
          to.httpDownloadProbabilityInterval(Units.duration(value));
      case "httpDownloadProbabilitySkipIfNoPeers" ->
          to.httpDownloadProbabilitySkipIfNoPeers(truth(value));
      case "httpFailedSegmentTimeout" -> to.httpFailedSegmentTimeout(Units.duration(value));
      case "retryAttempts" -> to.retryPolicy(retry.withAttempts(whole(value)));
      case "retryBackoff" -> to.retryPolicy(retry.withBackoff(Units.duration(value)));
      case "retryFirstByteTimeout" ->
          to.retryPolicy(retry.withFirstByteTimeout(Units.duration(value)));
      case "retryIdleTimeout" -> to.retryPolicy(retry.withIdleTimeout(Units.duration(value)));
      case "httpDownloadMaxPriority" -> to.httpDownloadMaxPriority(whole(value));
      case "httpDownloadInitialTimeout" -> to.httpDownloadInitialTimeout(Units.duration(value));
      case "httpDownloadInitialTimeoutPerSegment" ->
          to.httpDownloadInitialTimeoutPerSegment(Units.duration(value));
      case "httpUseRanges" -> to.httpUseRanges(truth(value));
      case "allowPrivateAddresses" -> to.allowPrivateAddresses(truth(value));
      case "maxSegmentBytes" -> to.maxSegmentBytes(smallSize(value));
      case "spotChecks" -> to.spotChecks(truth(value));
      case "hashList" -> to.hashList(value);
      case "simultaneousP2PDownloads" -> to.simultaneousP2PDownloads(whole(value));
      case "p2pDownloadMaxPriority" -> to.p2pDownloadMaxPriority(whole(value));
      case "p2pSegmentDownloadTimeout" -> to.p2pSegmentDownloadTimeout(Units.duration(value));
      case "webRtcMaxMessageSize" -> to.webRtcMaxMessageSize(smallSize(value));
      case "trackerAnnounce" -> to.trackerAnnounce(words(value));
      case "peerRequestsPerAnnounce" -> to.peerRequestsPerAnnounce(whole(value));
      case "dialects" -> to.dialects(dialects(value));
      case "maxPeers" -> to.maxPeers(whole(value));
      case "maxConnections" -> to.maxConnections(whole(value));
      case "uploadLimit" -> to.uploadLimit(Units.rate(value));
      case "maxUploadPeers" -> to.maxUploadPeers(whole(value));
      default -> throw new IllegalStateException(name + " is listed, but cannot be set");
    };
  }

  private static List<String> words(String list) {
    return Arrays.stream(list.split("[,\\s]+")).filter(word -> !word.isEmpty()).toList();
  }

  private static Scheduling scheduling(String text) {
    return Arrays.stream(Scheduling.values())
        .filter(known -> known.name().equalsIgnoreCase(text))
        .findAny()
        .orElseThrow(() -> Units.bad(text, "deadline or priority"));
  }

  private static int whole(String text) {
    try {
      return Integer.parseInt(text);
    } catch (NumberFormatException e) {
      throw Units.bad(text, "a whole number");
    }
  }

  private static double fraction(String text) {
    try {
      return Double.parseDouble(text);
    } catch (NumberFormatException e) {
      throw Units.bad(text, "a number such as 0.1");
    }
  }

  private static int smallSize(String text) {
    long bytes = Units.size(text);
    if (bytes > Integer.MAX_VALUE) {
      throw Units.bad(text, "below 2GiB");
    }
    return (int) bytes;
  }
}
