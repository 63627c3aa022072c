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
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Every setting's value, starting as its default. Never changed once settings wrap it. */
final class SettingValues implements Cloneable {
  static final List<URI> PUBLIC_TRACKERS =
      List.of(
          URI.create("wss://tracker.novage.com.ua"),
          URI.create("wss://tracker.openwebtorrent.com"));

  Duration cachedSegmentExpiration = Duration.ofMinutes(5);
  int cachedSegmentsCount = 30;
  long cachedSegmentsBytes = Long.MAX_VALUE;
  @Nullable SegmentStorage segmentsStorage;
  int requiredSegmentsPriority = 1;
  Scheduling scheduling = Scheduling.DEADLINE;
  boolean useP2P = true;
  boolean consumeOnly = false;
  boolean p2pOnly = false;
  Duration p2pOnlyTimeout = Duration.ofSeconds(5);
  int simultaneousHttpDownloads = 2;
  double httpDownloadProbability = 0.1;
  Duration httpDownloadProbabilityInterval = Duration.ofSeconds(1);
  boolean httpDownloadProbabilitySkipIfNoPeers = false;
  Duration httpFailedSegmentTimeout = Duration.ofSeconds(10);
  RetryPolicy retryPolicy = RetryPolicy.defaults();
  int httpDownloadMaxPriority = 20;
  Duration httpDownloadInitialTimeout = Duration.ZERO;
  Duration httpDownloadInitialTimeoutPerSegment = Duration.ofSeconds(4);
  boolean httpUseRanges = false;
  @Nullable HttpClient httpClient;
  @Nullable HttpRequestSetup httpRequestSetup;
  boolean allowPrivateAddresses = false;
  @Nullable Function<Segment, String> segmentUrlBuilder;
  @Nullable SegmentValidator segmentValidator;
  int maxSegmentBytes = 128 << 20;
  boolean spotChecks = true;
  @Nullable String hashList;
  @Nullable PrivateKey signingKey;
  @Nullable PublicKey trustedKey;
  int simultaneousP2PDownloads = 3;
  int p2pDownloadMaxPriority = 20;
  Duration p2pSegmentDownloadTimeout = Duration.ofSeconds(60);
  int webRtcMaxMessageSize = 65_535;
  List<URI> trackerAnnounce = PUBLIC_TRACKERS;
  int peerRequestsPerAnnounce = 10;
  RtcConfig rtcConfig = RtcConfig.defaults();
  Set<Dialect> dialects = Set.of(Dialect.V2_3);
  int maxPeers = 16;
  int maxConnections = 500;
  long uploadLimit = Long.MAX_VALUE;
  int maxUploadPeers = Integer.MAX_VALUE;
  boolean countWasSet;

  SettingValues copy() {
    try {
      return (SettingValues) super.clone();
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }
}
