package dev.segswarm.core;

import dev.segswarm.storage.SegmentStorage;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.RtcConfig;
import java.net.URI;
import java.net.http.HttpClient;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** The settings in force. Immutable. {@link SettingsBuilder} says what each one means. */
public final class LoaderSettings {
  final SettingValues values;

  LoaderSettings(SettingValues values) {
    this.values = values;
  }

  /** Starts from the defaults, for settings that are kept and used later. */
  public static SettingsBuilder<LoaderSettings> builder() {
    return new SettingsBuilder<>(new SettingValues(), false, settings -> settings);
  }

  /** Starts from these settings. */
  public SettingsBuilder<LoaderSettings> toBuilder() {
    return new SettingsBuilder<>(values.copy(), false, settings -> settings);
  }

  public Duration cachedSegmentExpiration() {
    return values.cachedSegmentExpiration;
  }

  public int cachedSegmentsCount() {
    return values.cachedSegmentsCount;
  }

  public long cachedSegmentsBytes() {
    return values.cachedSegmentsBytes;
  }

  public Optional<SegmentStorage> segmentsStorage() {
    return Optional.ofNullable(values.segmentsStorage);
  }

  public int requiredSegmentsPriority() {
    return values.requiredSegmentsPriority;
  }

  public Scheduling scheduling() {
    return values.scheduling;
  }

  public boolean useP2P() {
    return values.useP2P;
  }

  public boolean consumeOnly() {
    return values.consumeOnly;
  }

  public boolean p2pOnly() {
    return values.p2pOnly;
  }

  public Duration p2pOnlyTimeout() {
    return values.p2pOnlyTimeout;
  }

  public int simultaneousHttpDownloads() {
    return values.simultaneousHttpDownloads;
  }

  public double httpDownloadProbability() {
    return values.httpDownloadProbability;
  }

  public Duration httpDownloadProbabilityInterval() {
    return values.httpDownloadProbabilityInterval;
  }

  public boolean httpDownloadProbabilitySkipIfNoPeers() {
    return values.httpDownloadProbabilitySkipIfNoPeers;
  }

  public Duration httpFailedSegmentTimeout() {
    return values.httpFailedSegmentTimeout;
  }

  public RetryPolicy retryPolicy() {
    return values.retryPolicy;
  }

  public int httpDownloadMaxPriority() {
    return values.httpDownloadMaxPriority;
  }

  public Duration httpDownloadInitialTimeout() {
    return values.httpDownloadInitialTimeout;
  }

  public Duration httpDownloadInitialTimeoutPerSegment() {
    return values.httpDownloadInitialTimeoutPerSegment;
  }

  public boolean httpUseRanges() {
    return values.httpUseRanges;
  }

  public Optional<HttpClient> httpClient() {
    return Optional.ofNullable(values.httpClient);
  }

  public Optional<HttpRequestSetup> httpRequestSetup() {
    return Optional.ofNullable(values.httpRequestSetup);
  }

  public boolean allowPrivateAddresses() {
    return values.allowPrivateAddresses;
  }

  public Optional<Function<Segment, String>> segmentUrlBuilder() {
    return Optional.ofNullable(values.segmentUrlBuilder);
  }

  public Optional<SegmentValidator> segmentValidator() {
    return Optional.ofNullable(values.segmentValidator);
  }

  public int maxSegmentBytes() {
    return values.maxSegmentBytes;
  }

  public boolean spotChecks() {
    return values.spotChecks;
  }

  public Optional<String> hashList() {
    return Optional.ofNullable(values.hashList);
  }

  public Optional<PrivateKey> signingKey() {
    return Optional.ofNullable(values.signingKey);
  }

  public Optional<PublicKey> trustedKey() {
    return Optional.ofNullable(values.trustedKey);
  }

  public int simultaneousP2PDownloads() {
    return values.simultaneousP2PDownloads;
  }

  public int p2pDownloadMaxPriority() {
    return values.p2pDownloadMaxPriority;
  }

  public Duration p2pSegmentDownloadTimeout() {
    return values.p2pSegmentDownloadTimeout;
  }

  public int webRtcMaxMessageSize() {
    return values.webRtcMaxMessageSize;
  }

  public List<URI> trackerAnnounce() {
    return values.trackerAnnounce;
  }

  public int peerRequestsPerAnnounce() {
    return values.peerRequestsPerAnnounce;
  }

  public RtcConfig rtcConfig() {
    return values.rtcConfig;
  }

  public Set<Dialect> dialects() {
    return values.dialects;
  }

  public int maxPeers() {
    return values.maxPeers;
  }

  public int maxConnections() {
    return values.maxConnections;
  }

  public long uploadLimit() {
    return values.uploadLimit;
  }

  public int maxUploadPeers() {
    return values.maxUploadPeers;
  }
}
