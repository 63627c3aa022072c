package dev.segswarm.core;

import dev.segswarm.storage.SegmentStorage;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.RtcConfig;
import java.net.URI;
import java.net.http.HttpClient;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The settings in force. Immutable. {@link SettingsBuilder} says what each one means. */
public final class LoaderSettings {
  static final LoaderSettings DEFAULTS = new LoaderSettings(new Object[Setting.count()]);

  /**
   * By {@link Setting#index}, as the engine reads them in its hottest paths. Null where not set.
   */
  private final @Nullable Object[] values;

  LoaderSettings(@Nullable Object[] values) {
    this.values = values;
  }

  /** Starts from the defaults, for settings that are kept and used later. */
  public static SettingsBuilder<LoaderSettings> builder() {
    return DEFAULTS.toBuilder();
  }

  /** Starts from these settings. */
  public SettingsBuilder<LoaderSettings> toBuilder() {
    return new SettingsBuilder<>(this, false, settings -> settings);
  }

  public Duration cachedSegmentExpiration() {
    return get(Setting.CACHED_SEGMENT_EXPIRATION);
  }

  public int cachedSegmentsCount() {
    boolean lifted = isSet(Setting.CACHED_SEGMENTS_BYTES) && !isSet(Setting.CACHED_SEGMENTS_COUNT);
    return lifted ? Integer.MAX_VALUE : get(Setting.CACHED_SEGMENTS_COUNT);
  }

  public long cachedSegmentsBytes() {
    return get(Setting.CACHED_SEGMENTS_BYTES);
  }

  public Optional<SegmentStorage> segmentsStorage() {
    return get(Setting.SEGMENTS_STORAGE);
  }

  public int requiredSegmentsPriority() {
    return get(Setting.REQUIRED_SEGMENTS_PRIORITY);
  }

  public Scheduling scheduling() {
    return get(Setting.SCHEDULING);
  }

  public boolean useP2P() {
    return get(Setting.USE_P2P);
  }

  public boolean consumeOnly() {
    return get(Setting.CONSUME_ONLY);
  }

  public boolean p2pOnly() {
    return get(Setting.P2P_ONLY);
  }

  public Duration p2pOnlyTimeout() {
    return get(Setting.P2P_ONLY_TIMEOUT);
  }

  public Duration maxReserve() {
    return get(Setting.MAX_RESERVE);
  }

  public int simultaneousHttpDownloads() {
    return get(Setting.SIMULTANEOUS_HTTP_DOWNLOADS);
  }

  public double httpDownloadProbability() {
    return get(Setting.HTTP_DOWNLOAD_PROBABILITY);
  }

  public Duration httpDownloadProbabilityInterval() {
    return get(Setting.HTTP_DOWNLOAD_PROBABILITY_INTERVAL);
  }

  public boolean httpDownloadProbabilitySkipIfNoPeers() {
    return get(Setting.HTTP_DOWNLOAD_PROBABILITY_SKIP_IF_NO_PEERS);
  }

  public Duration httpFailedSegmentTimeout() {
    return get(Setting.HTTP_FAILED_SEGMENT_TIMEOUT);
  }

  public RetryPolicy retryPolicy() {
    return get(Setting.RETRY_POLICY);
  }

  /** The policy in force for a kind of request: its own, or else the general one. */
  public RetryPolicy retryPolicy(RequestKind kind) {
    Optional<RetryPolicy> own =
        switch (kind) {
          case MANIFEST -> get(Setting.MANIFEST_RETRY_POLICY);
          case KEY -> get(Setting.KEY_RETRY_POLICY);
          case SEGMENT -> get(Setting.SEGMENT_RETRY_POLICY);
          case OTHER -> Optional.empty();
        };
    return own.orElse(retryPolicy());
  }

  public Duration lookAhead() {
    return get(Setting.LOOK_AHEAD);
  }

  public Optional<Duration> keepBehind() {
    return get(Setting.KEEP_BEHIND);
  }

  public int httpDownloadMaxPriority() {
    return get(Setting.HTTP_DOWNLOAD_MAX_PRIORITY);
  }

  public Duration httpDownloadInitialTimeout() {
    return get(Setting.HTTP_DOWNLOAD_INITIAL_TIMEOUT);
  }

  public Duration httpDownloadInitialTimeoutPerSegment() {
    return get(Setting.HTTP_DOWNLOAD_INITIAL_TIMEOUT_PER_SEGMENT);
  }

  public boolean httpUseRanges() {
    return get(Setting.HTTP_USE_RANGES);
  }

  public Optional<HttpClient> httpClient() {
    return get(Setting.HTTP_CLIENT);
  }

  public Optional<OriginLoader> originLoader() {
    return get(Setting.ORIGIN_LOADER);
  }

  public Optional<HttpRequestSetup> httpRequestSetup() {
    return get(Setting.HTTP_REQUEST_SETUP);
  }

  public boolean allowPrivateAddresses() {
    return get(Setting.ALLOW_PRIVATE_ADDRESSES);
  }

  public Optional<Function<Segment, String>> segmentUrlBuilder() {
    return get(Setting.SEGMENT_URL_BUILDER);
  }

  public Optional<SegmentValidator> segmentValidator() {
    return get(Setting.SEGMENT_VALIDATOR);
  }

  public int maxSegmentBytes() {
    return get(Setting.MAX_SEGMENT_BYTES);
  }

  public long maxManifestMemory() {
    return get(Setting.MAX_MANIFEST_MEMORY);
  }

  public boolean spotChecks() {
    return get(Setting.SPOT_CHECKS);
  }

  public Optional<String> hashList() {
    return get(Setting.HASH_LIST);
  }

  public Optional<PrivateKey> signingKey() {
    return get(Setting.SIGNING_KEY);
  }

  public Optional<PublicKey> trustedKey() {
    return get(Setting.TRUSTED_KEY);
  }

  public int simultaneousP2PDownloads() {
    return get(Setting.SIMULTANEOUS_P2P_DOWNLOADS);
  }

  public int p2pDownloadMaxPriority() {
    return get(Setting.P2P_DOWNLOAD_MAX_PRIORITY);
  }

  public Duration p2pSegmentDownloadTimeout() {
    return get(Setting.P2P_SEGMENT_DOWNLOAD_TIMEOUT);
  }

  public int webRtcMaxMessageSize() {
    return get(Setting.WEB_RTC_MAX_MESSAGE_SIZE);
  }

  public List<URI> trackerAnnounce() {
    return operatorTracker().isPresent() && !isSet(Setting.TRACKER_ANNOUNCE)
        ? List.of(operatorTracker().get())
        : get(Setting.TRACKER_ANNOUNCE);
  }

  public Map<String, String> trackerHeaders() {
    return get(Setting.TRACKER_HEADERS);
  }

  public Optional<URI> operatorTracker() {
    return get(Setting.OPERATOR_TRACKER);
  }

  public Optional<String> streamName() {
    return get(Setting.STREAM_NAME);
  }

  public Optional<Function<String, CompletionStage<String>>> trackerToken() {
    return get(Setting.TRACKER_TOKEN);
  }

  public Optional<String> group() {
    return get(Setting.GROUP);
  }

  public boolean groupOnly() {
    return get(Setting.GROUP_ONLY);
  }

  public int peerRequestsPerAnnounce() {
    return get(Setting.PEER_REQUESTS_PER_ANNOUNCE);
  }

  public RtcConfig rtcConfig() {
    return get(Setting.RTC_CONFIG).orElse(RtcConfig.defaults());
  }

  public Set<Dialect> dialects() {
    return get(Setting.DIALECTS);
  }

  public Optional<StreamSwarmIdBuilder> streamSwarmIdBuilder() {
    return get(Setting.STREAM_SWARM_ID_BUILDER);
  }

  public int maxPeers() {
    return get(Setting.MAX_PEERS);
  }

  public int maxConnections() {
    return get(Setting.MAX_CONNECTIONS);
  }

  public int maxSeederRequests() {
    return get(Setting.MAX_SEEDER_REQUESTS);
  }

  public long uploadLimit() {
    return get(Setting.UPLOAD_LIMIT);
  }

  public int maxUploadPeers() {
    return get(Setting.MAX_UPLOAD_PEERS);
  }

  public boolean live() {
    return get(Setting.LIVE);
  }

  public Duration segmentDuration() {
    return get(Setting.SEGMENT_DURATION);
  }

  public long bitrate() {
    return get(Setting.BITRATE);
  }

  /**
   * With the defaults that follow from the heap's size. A refresh holds two readings of a manifest.
   */
  LoaderSettings forHeap(long bytes) {
    return isSet(Setting.MAX_MANIFEST_MEMORY)
        ? this
        : toBuilder().maxManifestMemory(bytes / 6).build();
  }

  @Nullable Object[] copyOfValues() {
    return Arrays.copyOf(values, values.length);
  }

  @SuppressWarnings("unchecked") // The builder stores only a T at the index of a Setting<T>.
  private <T> T get(Setting<T> setting) {
    Object value = values[setting.index];
    return value == null ? setting.defaultValue : (T) value;
  }

  private boolean isSet(Setting<?> setting) {
    return values[setting.index] != null;
  }
}
