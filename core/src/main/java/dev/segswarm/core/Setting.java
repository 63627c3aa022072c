package dev.segswarm.core;

import static dev.segswarm.core.SettingChecks.atLeast;
import static dev.segswarm.core.SettingChecks.between;
import static dev.segswarm.core.SettingChecks.chance;
import static dev.segswarm.core.SettingChecks.dialects;
import static dev.segswarm.core.SettingChecks.notNegative;
import static dev.segswarm.core.SettingChecks.positive;
import static dev.segswarm.core.SettingChecks.positiveUpTo;

import dev.segswarm.storage.SegmentStorage;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.RtcConfig;
import java.net.URI;
import java.net.http.HttpClient;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;

/**
 * The table of settings. Each row has a name, a default, a check, and whether it belongs to the
 * whole node. {@link SettingsBuilder} says what each one means.
 *
 * <p>Portable code reaches every check in this table. So the checks of keys and URLs, which need
 * large or JVM-only classes, are applied by their setters instead.
 */
final class Setting<T> {
  private static final List<URI> PUBLIC_TRACKERS =
      List.of(
          URI.create("wss://tracker.novage.com.ua"),
          URI.create("wss://tracker.openwebtorrent.com"));

  private static final List<Setting<?>> ALL = new ArrayList<>();

  static final Setting<Duration> CACHED_SEGMENT_EXPIRATION =
      ofNode("cachedSegmentExpiration", Duration.ofMinutes(5), positive());
  static final Setting<Integer> CACHED_SEGMENTS_COUNT =
      ofNode("cachedSegmentsCount", 30, atLeast(0));
  static final Setting<Long> CACHED_SEGMENTS_BYTES =
      ofNode("cachedSegmentsBytes", Long.MAX_VALUE, atLeast(0));
  static final Setting<Optional<SegmentStorage>> SEGMENTS_STORAGE =
      ofNode("segmentsStorage", Optional.empty());
  static final Setting<Duration> LOOK_AHEAD =
      ofNode("lookAhead", Duration.ofSeconds(60), positiveUpTo(Duration.ofDays(1)));
  static final Setting<Optional<Duration>> KEEP_BEHIND = ofNode("keepBehind", Optional.empty());
  static final Setting<Scheduling> SCHEDULING = ofNode("scheduling", Scheduling.DEADLINE);
  static final Setting<Boolean> USE_P2P = ofNode("useP2P", true);
  static final Setting<Boolean> CONSUME_ONLY = ofNode("consumeOnly", false);
  static final Setting<Boolean> P2P_ONLY = ofNode("p2pOnly", false);
  static final Setting<Optional<HttpClient>> HTTP_CLIENT = ofNode("httpClient", Optional.empty());
  static final Setting<Optional<HttpRequestSetup>> HTTP_REQUEST_SETUP =
      ofNode("httpRequestSetup", Optional.empty());
  static final Setting<Optional<OriginLoader>> ORIGIN_LOADER =
      ofNode("originLoader", Optional.empty());
  static final Setting<Boolean> ALLOW_PRIVATE_ADDRESSES = ofNode("allowPrivateAddresses", false);
  static final Setting<Integer> MAX_SEGMENT_BYTES =
      ofNode("maxSegmentBytes", 128 << 20, atLeast(1));
  static final Setting<Long> MAX_MANIFEST_MEMORY =
      ofNode("maxManifestMemory", 256L << 20, atLeast(1));
  static final Setting<Boolean> SPOT_CHECKS = ofNode("spotChecks", true);
  static final Setting<Optional<String>> HASH_LIST = ofNode("hashList", Optional.empty());
  static final Setting<Optional<PrivateKey>> SIGNING_KEY = ofNode("signingKey", Optional.empty());
  static final Setting<Optional<PublicKey>> TRUSTED_KEY = ofNode("trustedKey", Optional.empty());
  static final Setting<Integer> WEB_RTC_MAX_MESSAGE_SIZE =
      ofNode("webRtcMaxMessageSize", 65_535, between(4096, 262_144));
  static final Setting<List<URI>> TRACKER_ANNOUNCE = ofNode("trackerAnnounce", PUBLIC_TRACKERS);
  static final Setting<Map<String, String>> TRACKER_HEADERS = ofNode("trackerHeaders", Map.of());
  static final Setting<Optional<URI>> OPERATOR_TRACKER =
      ofNode("operatorTracker", Optional.empty());
  static final Setting<Optional<String>> STREAM_NAME = ofNode("streamName", Optional.empty());
  static final Setting<Optional<Function<String, CompletionStage<String>>>> TRACKER_TOKEN =
      ofNode("trackerToken", Optional.empty());
  static final Setting<Optional<String>> GROUP = ofNode("group", Optional.empty());
  static final Setting<Boolean> GROUP_ONLY = ofNode("groupOnly", false);
  static final Setting<Integer> PEER_REQUESTS_PER_ANNOUNCE =
      ofNode("peerRequestsPerAnnounce", 10, between(0, 10));
  static final Setting<Optional<RtcConfig>> RTC_CONFIG = ofNode("rtcConfig", Optional.empty());
  static final Setting<Set<Dialect>> DIALECTS =
      ofNode("dialects", Set.of(Dialect.V2_3), dialects());
  static final Setting<Optional<StreamSwarmIdBuilder>> STREAM_SWARM_ID_BUILDER =
      ofNode("streamSwarmIdBuilder", Optional.empty());
  static final Setting<Integer> MAX_PEERS = ofNode("maxPeers", 16, atLeast(1));
  static final Setting<Integer> MAX_CONNECTIONS = ofNode("maxConnections", 500, atLeast(1));
  static final Setting<Integer> MAX_SEEDER_REQUESTS = ofNode("maxSeederRequests", 32, atLeast(2));
  static final Setting<Long> UPLOAD_LIMIT = ofNode("uploadLimit", Long.MAX_VALUE, atLeast(1));
  static final Setting<Integer> MAX_UPLOAD_PEERS =
      ofNode("maxUploadPeers", Integer.MAX_VALUE, atLeast(1));

  static final Setting<Integer> REQUIRED_SEGMENTS_PRIORITY =
      ofLoader("requiredSegmentsPriority", 1, atLeast(0));
  static final Setting<Duration> P2P_ONLY_TIMEOUT =
      ofLoader("p2pOnlyTimeout", Duration.ofSeconds(5), positive());
  static final Setting<Duration> MAX_RESERVE =
      ofLoader("maxReserve", Duration.ofSeconds(10), notNegative());
  static final Setting<Integer> SIMULTANEOUS_HTTP_DOWNLOADS =
      ofLoader("simultaneousHttpDownloads", 2, atLeast(1));
  static final Setting<Double> HTTP_DOWNLOAD_PROBABILITY =
      ofLoader("httpDownloadProbability", 0.1, chance());
  static final Setting<Duration> HTTP_DOWNLOAD_PROBABILITY_INTERVAL =
      ofLoader("httpDownloadProbabilityInterval", Duration.ofSeconds(1), positive());
  static final Setting<Boolean> HTTP_DOWNLOAD_PROBABILITY_SKIP_IF_NO_PEERS =
      ofLoader("httpDownloadProbabilitySkipIfNoPeers", false);
  static final Setting<Duration> HTTP_FAILED_SEGMENT_TIMEOUT =
      ofLoader("httpFailedSegmentTimeout", Duration.ofSeconds(10), notNegative());
  static final Setting<RetryPolicy> RETRY_POLICY = ofLoader("retryPolicy", RetryPolicy.defaults());
  static final Setting<Optional<RetryPolicy>> MANIFEST_RETRY_POLICY =
      ofNode("manifestRetryPolicy", Optional.empty());
  static final Setting<Optional<RetryPolicy>> KEY_RETRY_POLICY =
      ofNode("keyRetryPolicy", Optional.empty());
  static final Setting<Optional<RetryPolicy>> SEGMENT_RETRY_POLICY =
      ofLoader("segmentRetryPolicy", Optional.empty());
  static final Setting<Integer> HTTP_DOWNLOAD_MAX_PRIORITY =
      ofLoader("httpDownloadMaxPriority", 20, atLeast(0));
  static final Setting<Duration> HTTP_DOWNLOAD_INITIAL_TIMEOUT =
      ofLoader("httpDownloadInitialTimeout", Duration.ZERO, notNegative());
  static final Setting<Duration> HTTP_DOWNLOAD_INITIAL_TIMEOUT_PER_SEGMENT =
      ofLoader("httpDownloadInitialTimeoutPerSegment", Duration.ofSeconds(4), notNegative());
  static final Setting<Boolean> HTTP_USE_RANGES = ofLoader("httpUseRanges", false);
  static final Setting<Optional<Function<Segment, String>>> SEGMENT_URL_BUILDER =
      ofLoader("segmentUrlBuilder", Optional.empty());
  static final Setting<Optional<SegmentValidator>> SEGMENT_VALIDATOR =
      ofLoader("segmentValidator", Optional.empty());
  static final Setting<Integer> SIMULTANEOUS_P2P_DOWNLOADS =
      ofLoader("simultaneousP2PDownloads", 3, atLeast(1));
  static final Setting<Integer> P2P_DOWNLOAD_MAX_PRIORITY =
      ofLoader("p2pDownloadMaxPriority", 20, atLeast(0));
  static final Setting<Duration> P2P_SEGMENT_DOWNLOAD_TIMEOUT =
      ofLoader("p2pSegmentDownloadTimeout", Duration.ofSeconds(60), positive());
  static final Setting<Boolean> LIVE = ofLoader("live", false);
  static final Setting<Duration> SEGMENT_DURATION =
      ofLoader("segmentDuration", Duration.ofSeconds(2), positiveUpTo(Duration.ofHours(1)));
  static final Setting<Long> BITRATE = ofLoader("bitrate", 0L, atLeast(0));

  final String name;
  final T defaultValue;
  final boolean ofWholeNode;

  /** The position of this setting's value in the array of a {@link LoaderSettings}. */
  final int index;

  private final SettingChecks.Check<T> check;

  private Setting(String name, T defaultValue, SettingChecks.Check<T> check, boolean ofWholeNode) {
    this.name = name;
    this.defaultValue = defaultValue;
    this.check = check;
    this.ofWholeNode = ofWholeNode;
    this.index = ALL.size();
    ALL.add(this);
  }

  static int count() {
    return ALL.size();
  }

  /** The value to keep. A bad one is refused with this setting's name. */
  T checked(T value) {
    return check.apply(name, Objects.requireNonNull(value, name));
  }

  private static <T> Setting<T> ofNode(String name, T defaultValue) {
    return ofNode(name, defaultValue, (unused, value) -> value);
  }

  private static <T> Setting<T> ofNode(String name, T defaultValue, SettingChecks.Check<T> check) {
    return new Setting<>(name, defaultValue, check, true);
  }

  private static <T> Setting<T> ofLoader(String name, T defaultValue) {
    return ofLoader(name, defaultValue, (unused, value) -> value);
  }

  private static <T> Setting<T> ofLoader(
      String name, T defaultValue, SettingChecks.Check<T> check) {
    return new Setting<>(name, defaultValue, check, false);
  }
}
