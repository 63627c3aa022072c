package dev.segswarm.core;

import dev.segswarm.common.internal.ChosenNames;
import dev.segswarm.storage.SegmentStorage;
import dev.segswarm.trackerclient.internal.TrackerRoute;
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
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Collects settings, and refuses a bad one at once, by name. Times and names follow P2P Media
 * Loader 0.6.
 *
 * @param <T> what {@link #build} makes
 */
public final class SettingsBuilder<T> {
  private final @Nullable Object[] values;
  private final boolean onSharedNode;
  private final Function<LoaderSettings, T> finish;

  SettingsBuilder(LoaderSettings start, boolean onSharedNode, Function<LoaderSettings, T> finish) {
    this.values = start.copyOfValues();
    this.onSharedNode = onSharedNode;
    this.finish = finish;
  }

  /** How long after its last use a segment is dropped, unless it is queued. Default: 5 min. */
  public SettingsBuilder<T> cachedSegmentExpiration(Duration value) {
    return set(Setting.CACHED_SEGMENT_EXPIRATION, value);
  }

  /** The most segments cached, beside queued ones. Default: 30. */
  public SettingsBuilder<T> cachedSegmentsCount(int value) {
    return set(Setting.CACHED_SEGMENTS_COUNT, value);
  }

  /** The most bytes cached. It lifts the limit on the count, unless that is set too. */
  public SettingsBuilder<T> cachedSegmentsBytes(long value) {
    return set(Setting.CACHED_SEGMENTS_BYTES, value);
  }

  /** A store in place of the memory cache. It is closed with the node. */
  public SettingsBuilder<T> segmentsStorage(SegmentStorage value) {
    return provide(Setting.SEGMENTS_STORAGE, value);
  }

  /** Up to this priority a segment without a deadline is urgent. Default: 1. */
  public SettingsBuilder<T> requiredSegmentsPriority(int value) {
    return set(Setting.REQUIRED_SEGMENTS_PRIORITY, value);
  }

  /** Whether deadlines are used where segments have them. By default they are. */
  public SettingsBuilder<T> scheduling(Scheduling value) {
    return set(Setting.SCHEDULING, value);
  }

  /** If false, no tracker, STUN server or peer is ever contacted. */
  public SettingsBuilder<T> useP2P(boolean enabled) {
    return set(Setting.USE_P2P, enabled);
  }

  /** If true, segments are taken from peers and none is offered. */
  public SettingsBuilder<T> consumeOnly(boolean enabled) {
    return set(Setting.CONSUME_ONLY, enabled);
  }

  /** If true, no segment is fetched from the origin, not even for a spot check. */
  public SettingsBuilder<T> p2pOnly(boolean enabled) {
    return set(Setting.P2P_ONLY, enabled);
  }

  /** How long an urgent segment waits for peers under p2pOnly before it fails. Default: 5 s. */
  public SettingsBuilder<T> p2pOnlyTimeout(Duration value) {
    return set(Setting.P2P_ONLY_TIMEOUT, value);
  }

  /**
   * The most buffer that is kept back from waiting for peers, as insurance against a faltering link
   * or origin. Less saves more bytes, and risks stalls that HTTP alone would not have. Default: 10
   * s.
   */
  public SettingsBuilder<T> maxReserve(Duration value) {
    return set(Setting.MAX_RESERVE, value);
  }

  /** The most segments coming from the origin at once. Default: 2. */
  public SettingsBuilder<T> simultaneousHttpDownloads(int value) {
    return set(Setting.SIMULTANEOUS_HTTP_DOWNLOADS, value);
  }

  /** The chance, per check and per segment that no peer has, of fetching one. Default: 0.1. */
  public SettingsBuilder<T> httpDownloadProbability(double value) {
    return set(Setting.HTTP_DOWNLOAD_PROBABILITY, value);
  }

  /** The time between those checks. Default: 1 s. */
  public SettingsBuilder<T> httpDownloadProbabilityInterval(Duration value) {
    return set(Setting.HTTP_DOWNLOAD_PROBABILITY_INTERVAL, value);
  }

  /** If true, there are no such checks while no peer is connected. */
  public SettingsBuilder<T> httpDownloadProbabilitySkipIfNoPeers(boolean enabled) {
    return set(Setting.HTTP_DOWNLOAD_PROBABILITY_SKIP_IF_NO_PEERS, enabled);
  }

  /** The pause before a failed segment goes to the origin again. Default: 10 s. */
  public SettingsBuilder<T> httpFailedSegmentTimeout(Duration value) {
    return set(Setting.HTTP_FAILED_SEGMENT_TIMEOUT, value);
  }

  /** Attempts, back-off and time-outs before a request counts as failed. */
  public SettingsBuilder<T> retryPolicy(RetryPolicy value) {
    return set(Setting.RETRY_POLICY, value);
  }

  /** The same for manifests and playlists alone, in place of {@link #retryPolicy}. */
  public SettingsBuilder<T> manifestRetryPolicy(RetryPolicy value) {
    return provide(Setting.MANIFEST_RETRY_POLICY, value);
  }

  /** The same for decryption keys alone. */
  public SettingsBuilder<T> keyRetryPolicy(RetryPolicy value) {
    return provide(Setting.KEY_RETRY_POLICY, value);
  }

  /** The same for media and initialization segments alone. */
  public SettingsBuilder<T> segmentRetryPolicy(RetryPolicy value) {
    return provide(Setting.SEGMENT_RETRY_POLICY, value);
  }

  /**
   * How far beyond a player's last request its segments are queued. It is also at most 20 segments,
   * unless {@link #httpDownloadMaxPriority} or {@link #p2pDownloadMaxPriority} is higher. Default:
   * 60 s.
   */
  public SettingsBuilder<T> lookAhead(Duration value) {
    return set(Setting.LOOK_AHEAD, value);
  }

  /**
   * Segments further behind a player's playhead are dropped from the cache, and so no longer
   * shared. By default they stay for as long as the cache has room.
   */
  public SettingsBuilder<T> keepBehind(Duration value) {
    String name = Setting.KEEP_BEHIND.name;
    return provide(
        Setting.KEEP_BEHIND,
        SettingChecks.notNegative().apply(name, Objects.requireNonNull(value, name)));
  }

  /** Later segments are not fetched from the origin. Default: 20. */
  public SettingsBuilder<T> httpDownloadMaxPriority(int value) {
    return set(Setting.HTTP_DOWNLOAD_MAX_PRIORITY, value);
  }

  /** For this long at the start, even urgent segments wait for peers. Default: 0. */
  public SettingsBuilder<T> httpDownloadInitialTimeout(Duration value) {
    return set(Setting.HTTP_DOWNLOAD_INITIAL_TIMEOUT, value);
  }

  /** That wait ends if one segment in turn takes longer than this. Default: 4 s. */
  public SettingsBuilder<T> httpDownloadInitialTimeoutPerSegment(Duration value) {
    return set(Setting.HTTP_DOWNLOAD_INITIAL_TIMEOUT_PER_SEGMENT, value);
  }

  /** If true, the origin finishes what a peer began. Always so for segments with deadlines. */
  public SettingsBuilder<T> httpUseRanges(boolean enabled) {
    return set(Setting.HTTP_USE_RANGES, enabled);
  }

  /** The application's own client, for its proxy or its certificates. It is left open. */
  public SettingsBuilder<T> httpClient(HttpClient value) {
    return provide(Setting.HTTP_CLIENT, value);
  }

  /** Makes the requests to the origin. It goes before {@link #httpClient}, and is not closed. */
  public SettingsBuilder<T> originLoader(OriginLoader value) {
    return provide(Setting.ORIGIN_LOADER, value);
  }

  /** Edits each request to the origin. */
  public SettingsBuilder<T> httpRequestSetup(HttpRequestSetup value) {
    return provide(Setting.HTTP_REQUEST_SETUP, value);
  }

  /** If true, a manifest from a public host may name hosts in private networks. */
  public SettingsBuilder<T> allowPrivateAddresses(boolean enabled) {
    return set(Setting.ALLOW_PRIVATE_ADDRESSES, enabled);
  }

  /** Gives a segment's URL just before each request. It runs on the listeners' thread. */
  public SettingsBuilder<T> segmentUrlBuilder(Function<Segment, String> value) {
    return provide(Setting.SEGMENT_URL_BUILDER, value);
  }

  /** Checks each segment before it is played, stored or shared. */
  public SettingsBuilder<T> segmentValidator(SegmentValidator value) {
    return provide(Setting.SEGMENT_VALIDATOR, value);
  }

  /** A larger segment fails, whether the origin or a peer claims it. Default: 128 MiB. */
  public SettingsBuilder<T> maxSegmentBytes(int value) {
    return set(Setting.MAX_SEGMENT_BYTES, value);
  }

  /** A manifest that would take more memory is refused. By default, a sixth of the heap. */
  public SettingsBuilder<T> maxManifestMemory(long bytes) {
    return set(Setting.MAX_MANIFEST_MEMORY, bytes);
  }

  /** Whether samples of what peers send are compared with the origin. By default they are. */
  public SettingsBuilder<T> spotChecks(boolean enabled) {
    return set(Setting.SPOT_CHECKS, enabled);
  }

  /** The URL of a SHA-256 list. Peers' segments must match it; unlisted ones use the origin. */
  public SettingsBuilder<T> hashList(String value) {
    return provide(Setting.HASH_LIST, SettingChecks.webUrl(Setting.HASH_LIST.name, value));
  }

  /** An Ed25519 key with which this node signs all that it gets from the origin. */
  public SettingsBuilder<T> signingKey(PrivateKey value) {
    return provide(Setting.SIGNING_KEY, SettingChecks.ed25519(Setting.SIGNING_KEY.name, value));
  }

  /** The signing node's public key. Only bytes that it signed are taken from peers. */
  public SettingsBuilder<T> trustedKey(PublicKey value) {
    return provide(Setting.TRUSTED_KEY, SettingChecks.ed25519(Setting.TRUSTED_KEY.name, value));
  }

  /** The most segments coming from peers at once. Default: 3. */
  public SettingsBuilder<T> simultaneousP2PDownloads(int value) {
    return set(Setting.SIMULTANEOUS_P2P_DOWNLOADS, value);
  }

  /** Later segments are not fetched from peers. Default: 20. */
  public SettingsBuilder<T> p2pDownloadMaxPriority(int value) {
    return set(Setting.P2P_DOWNLOAD_MAX_PRIORITY, value);
  }

  /** A peer that has not begun to send by then is dropped. Default: 60 s. */
  public SettingsBuilder<T> p2pSegmentDownloadTimeout(Duration value) {
    return set(Setting.P2P_SEGMENT_DOWNLOAD_TIMEOUT, value);
  }

  /** The longest message sent to a peer. Default: 65,535. */
  public SettingsBuilder<T> webRtcMaxMessageSize(int value) {
    return set(Setting.WEB_RTC_MAX_MESSAGE_SIZE, value);
  }

  /** The trackers' ws or wss URLs. The default is two public ones. */
  public SettingsBuilder<T> trackerAnnounce(List<String> value) {
    return set(
        Setting.TRACKER_ANNOUNCE, SettingChecks.trackers(Setting.TRACKER_ANNOUNCE.name, value));
  }

  /**
   * Headers for the handshake with trackers, such as {@code Origin}. They go only to trackers that
   * were named in these settings, and never to the default ones.
   */
  public SettingsBuilder<T> trackerHeaders(Map<String, String> value) {
    Objects.requireNonNull(value, Setting.TRACKER_HEADERS.name);
    return set(Setting.TRACKER_HEADERS, new TrackerRoute(value, null).headers());
  }

  /**
   * Trusts this tracker, which must be the stream's operator's own: the node reports its counters
   * to it, and takes its policy and TURN credentials. It shares only once that tracker has allowed
   * it. Unless {@link #trackerAnnounce} is set, it is also the only tracker.
   */
  public SettingsBuilder<T> operatorTracker(String url) {
    String name = Setting.OPERATOR_TRACKER.name;
    URI tracker = SettingChecks.trackers(name, List.of(Objects.requireNonNull(url, name))).get(0);
    for (URI known : Setting.TRACKER_ANNOUNCE.defaultValue) {
      if (known.getHost().equalsIgnoreCase(tracker.getHost())) {
        throw new IllegalArgumentException(name + " must be your own, and not a public tracker");
      }
    }
    return provide(Setting.OPERATOR_TRACKER, tracker);
  }

  /**
   * What the operator's tracker calls this node's streams. Default: each one's swarm id, or a
   * fingerprint if that is a URL.
   */
  public SettingsBuilder<T> streamName(String value) {
    return name(Setting.STREAM_NAME, value);
  }

  /**
   * Gives a JWT for the operator's tracker, from a stream's name. It is asked on each connection
   * and before the token expires, off the loop, and must not block.
   */
  public SettingsBuilder<T> trackerToken(Function<String, CompletionStage<String>> value) {
    return provide(Setting.TRACKER_TOKEN, value);
  }

  /** A group, such as an office, whose members the operator's tracker brings together first. */
  public SettingsBuilder<T> group(String value) {
    return name(Setting.GROUP, value);
  }

  /** Meets only those of the same {@link #group} who have set this too. */
  public SettingsBuilder<T> groupOnly(boolean enabled) {
    return set(Setting.GROUP_ONLY, enabled);
  }

  /** The most offers in one announce, up to 10, which is the default. */
  public SettingsBuilder<T> peerRequestsPerAnnounce(int value) {
    return set(Setting.PEER_REQUESTS_PER_ANNOUNCE, value);
  }

  /** STUN and TURN servers, ports and addresses. The default uses public STUN servers. */
  public SettingsBuilder<T> rtcConfig(RtcConfig value) {
    return provide(Setting.RTC_CONFIG, value);
  }

  /** The dialects whose swarms are joined. Default: 2.3. */
  public SettingsBuilder<T> dialects(Set<Dialect> value) {
    return set(Setting.DIALECTS, value);
  }

  /**
   * The site's own rule for the ids of a manifest's renditions. A {@link HybridLoader} is given its
   * id whole, and a PeerTube video has its instance's rule.
   */
  public SettingsBuilder<T> streamSwarmIdBuilder(StreamSwarmIdBuilder value) {
    return provide(Setting.STREAM_SWARM_ID_BUILDER, value);
  }

  /** The most peers of a viewer in one rendition. Seeders have no such limit. Default: 16. */
  public SettingsBuilder<T> maxPeers(int value) {
    return set(Setting.MAX_PEERS, value);
  }

  /** The most open and pending connections, over all streams. Default: 500. */
  public SettingsBuilder<T> maxConnections(int value) {
    return set(Setting.MAX_CONNECTIONS, value);
  }

  /** The most requests that a seeder has open at origins, over all its streams. Default: 32. */
  public SettingsBuilder<T> maxSeederRequests(int value) {
    return set(Setting.MAX_SEEDER_REQUESTS, value);
  }

  /** The most bits per second sent to all peers together. By default there is no limit. */
  public SettingsBuilder<T> uploadLimit(long value) {
    return set(Setting.UPLOAD_LIMIT, value);
  }

  /** The most peers served at one moment. By default there is no limit. */
  public SettingsBuilder<T> maxUploadPeers(int value) {
    return set(Setting.MAX_UPLOAD_PEERS, value);
  }

  /**
   * Tells a {@link HybridLoader} that its stream is live. It then shares as suits a live edge, its
   * signatures expire, and each segment needs a sequence. The player adapter ignores this and the
   * next two settings, as it reads them from the manifest.
   */
  public SettingsBuilder<T> live(boolean enabled) {
    return set(Setting.LIVE, enabled);
  }

  /** How long a {@link HybridLoader}'s segments usually play, up to an hour. Default: 2 s. */
  public SettingsBuilder<T> segmentDuration(Duration value) {
    return set(Setting.SEGMENT_DURATION, value);
  }

  /**
   * The bits per second of a {@link HybridLoader}'s stream, which count until a segment has been
   * measured. Default: 0, for unknown.
   */
  public SettingsBuilder<T> bitrate(long value) {
    return set(Setting.BITRATE, value);
  }

  /** Checks that the settings fit together, and makes the product. */
  public T build() {
    LoaderSettings settings = new LoaderSettings(Arrays.copyOf(values, values.length));
    if (settings.p2pOnly() && !settings.useP2P()) {
      throw new IllegalArgumentException("p2pOnly leaves no source while useP2P is false");
    }
    return finish.apply(settings);
  }

  private <V> SettingsBuilder<T> set(Setting<V> setting, V value) {
    if (onSharedNode && setting.ofWholeNode) {
      throw new IllegalStateException(
          setting.name + " is a setting of the whole node; set it there");
    }
    values[setting.index] = setting.checked(value);
    return this;
  }

  private SettingsBuilder<T> name(Setting<Optional<String>> setting, String value) {
    return provide(
        setting, ChosenNames.require(setting.name, Objects.requireNonNull(value, setting.name)));
  }

  private <V> SettingsBuilder<T> provide(Setting<Optional<V>> setting, V value) {
    return set(setting, Optional.of(Objects.requireNonNull(value, setting.name)));
  }
}
