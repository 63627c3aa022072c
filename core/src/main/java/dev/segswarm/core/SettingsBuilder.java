package dev.segswarm.core;

import dev.segswarm.storage.SegmentStorage;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.RtcConfig;
import java.net.http.HttpClient;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;

/**
 * Collects settings, and refuses a bad one at once, by name. Times and names follow P2P Media
 * Loader 0.6.
 *
 * @param <T> what {@link #build} makes
 */
public final class SettingsBuilder<T> {
  private final SettingValues values;
  private final boolean onSharedNode;
  private final Function<LoaderSettings, T> finish;

  SettingsBuilder(SettingValues values, boolean onSharedNode, Function<LoaderSettings, T> finish) {
    this.values = values;
    this.onSharedNode = onSharedNode;
    this.finish = finish;
  }

  /** How long after its last use a segment is dropped, unless it is queued. Default: 5 min. */
  public SettingsBuilder<T> cachedSegmentExpiration(Duration value) {
    values.cachedSegmentExpiration =
        SettingChecks.positive(ofNode("cachedSegmentExpiration"), value);
    return this;
  }

  /** The most segments cached, beside queued ones. Default: 30. */
  public SettingsBuilder<T> cachedSegmentsCount(int value) {
    values.cachedSegmentsCount = SettingChecks.atLeast(ofNode("cachedSegmentsCount"), 0, value);
    values.countWasSet = true;
    return this;
  }

  /** The most bytes cached. It lifts the limit on the count, unless that is set too. */
  public SettingsBuilder<T> cachedSegmentsBytes(long value) {
    values.cachedSegmentsBytes = SettingChecks.atLeast(ofNode("cachedSegmentsBytes"), 0, value);
    values.cachedSegmentsCount =
        values.countWasSet ? values.cachedSegmentsCount : Integer.MAX_VALUE;
    return this;
  }

  /** A store in place of the memory cache. It is closed with the node. */
  public SettingsBuilder<T> segmentsStorage(SegmentStorage value) {
    values.segmentsStorage = Objects.requireNonNull(value, ofNode("segmentsStorage"));
    return this;
  }

  /** Up to this priority a segment without a deadline is urgent. Default: 1. */
  public SettingsBuilder<T> requiredSegmentsPriority(int value) {
    values.requiredSegmentsPriority = SettingChecks.atLeast("requiredSegmentsPriority", 0, value);
    return this;
  }

  /** Whether deadlines are used where segments have them. By default they are. */
  public SettingsBuilder<T> scheduling(Scheduling value) {
    values.scheduling = Objects.requireNonNull(value, ofNode("scheduling"));
    return this;
  }

  /** If false, no tracker, STUN server or peer is ever contacted. */
  public SettingsBuilder<T> useP2P(boolean enabled) {
    ofNode("useP2P");
    values.useP2P = enabled;
    return this;
  }

  /** If true, segments are taken from peers and none is offered. */
  public SettingsBuilder<T> consumeOnly(boolean enabled) {
    ofNode("consumeOnly");
    values.consumeOnly = enabled;
    return this;
  }

  /** If true, no segment is fetched from the origin, not even for a spot check. */
  public SettingsBuilder<T> p2pOnly(boolean enabled) {
    ofNode("p2pOnly");
    values.p2pOnly = enabled;
    return this;
  }

  /** How long an urgent segment waits for peers under p2pOnly before it fails. Default: 5 s. */
  public SettingsBuilder<T> p2pOnlyTimeout(Duration value) {
    values.p2pOnlyTimeout = SettingChecks.positive("p2pOnlyTimeout", value);
    return this;
  }

  /** The most segments coming from the origin at once. Default: 2. */
  public SettingsBuilder<T> simultaneousHttpDownloads(int value) {
    values.simultaneousHttpDownloads = SettingChecks.atLeast("simultaneousHttpDownloads", 1, value);
    return this;
  }

  /** The chance, per check and per segment that no peer has, of fetching one. Default: 0.1. */
  public SettingsBuilder<T> httpDownloadProbability(double value) {
    values.httpDownloadProbability = SettingChecks.chance("httpDownloadProbability", value);
    return this;
  }

  /** The time between those checks. Default: 1 s. */
  public SettingsBuilder<T> httpDownloadProbabilityInterval(Duration value) {
    values.httpDownloadProbabilityInterval =
        SettingChecks.positive("httpDownloadProbabilityInterval", value);
    return this;
  }

  /** If true, there are no such checks while no peer is connected. */
  public SettingsBuilder<T> httpDownloadProbabilitySkipIfNoPeers(boolean enabled) {
    values.httpDownloadProbabilitySkipIfNoPeers = enabled;
    return this;
  }

  /** The pause before a failed segment goes to the origin again. Default: 10 s. */
  public SettingsBuilder<T> httpFailedSegmentTimeout(Duration value) {
    values.httpFailedSegmentTimeout = SettingChecks.notNegative("httpFailedSegmentTimeout", value);
    return this;
  }

  /** Attempts, back-off and time-outs before a request counts as failed. */
  public SettingsBuilder<T> retryPolicy(RetryPolicy value) {
    values.retryPolicy = Objects.requireNonNull(value, "retryPolicy");
    return this;
  }

  /** Later segments are not fetched from the origin. Default: 20. */
  public SettingsBuilder<T> httpDownloadMaxPriority(int value) {
    values.httpDownloadMaxPriority = SettingChecks.atLeast("httpDownloadMaxPriority", 0, value);
    return this;
  }

  /** For this long at the start, even urgent segments wait for peers. Default: 0. */
  public SettingsBuilder<T> httpDownloadInitialTimeout(Duration value) {
    values.httpDownloadInitialTimeout =
        SettingChecks.notNegative("httpDownloadInitialTimeout", value);
    return this;
  }

  /** That wait ends if one segment in turn takes longer than this. Default: 4 s. */
  public SettingsBuilder<T> httpDownloadInitialTimeoutPerSegment(Duration value) {
    values.httpDownloadInitialTimeoutPerSegment =
        SettingChecks.notNegative("httpDownloadInitialTimeoutPerSegment", value);
    return this;
  }

  /** If true, the origin finishes what a peer began. Always so for segments with deadlines. */
  public SettingsBuilder<T> httpUseRanges(boolean enabled) {
    values.httpUseRanges = enabled;
    return this;
  }

  /** The application's own client, for its proxy or its certificates. It is left open. */
  public SettingsBuilder<T> httpClient(HttpClient value) {
    values.httpClient = Objects.requireNonNull(value, ofNode("httpClient"));
    return this;
  }

  /** Edits each request to the origin. */
  public SettingsBuilder<T> httpRequestSetup(HttpRequestSetup value) {
    values.httpRequestSetup = Objects.requireNonNull(value, ofNode("httpRequestSetup"));
    return this;
  }

  /** If true, a manifest from a public host may name hosts in private networks. */
  public SettingsBuilder<T> allowPrivateAddresses(boolean enabled) {
    ofNode("allowPrivateAddresses");
    values.allowPrivateAddresses = enabled;
    return this;
  }

  /** Gives a segment's URL just before each request. It runs on the listeners' thread. */
  public SettingsBuilder<T> segmentUrlBuilder(Function<Segment, String> value) {
    values.segmentUrlBuilder = Objects.requireNonNull(value, "segmentUrlBuilder");
    return this;
  }

  /** Checks each segment before it is played, stored or shared. */
  public SettingsBuilder<T> segmentValidator(SegmentValidator value) {
    values.segmentValidator = Objects.requireNonNull(value, "segmentValidator");
    return this;
  }

  /** A larger segment fails, whether the origin or a peer claims it. Default: 128 MiB. */
  public SettingsBuilder<T> maxSegmentBytes(int value) {
    values.maxSegmentBytes = SettingChecks.atLeast(ofNode("maxSegmentBytes"), 1, value);
    return this;
  }

  /** Whether samples of what peers send are compared with the origin. By default they are. */
  public SettingsBuilder<T> spotChecks(boolean enabled) {
    ofNode("spotChecks");
    values.spotChecks = enabled;
    return this;
  }

  /** The URL of a SHA-256 list. Peers' segments must match it; unlisted ones use the origin. */
  public SettingsBuilder<T> hashList(String value) {
    values.hashList = SettingChecks.webUrl(ofNode("hashList"), value);
    return this;
  }

  /** An Ed25519 key with which this node signs all that it gets from the origin. */
  public SettingsBuilder<T> signingKey(PrivateKey value) {
    values.signingKey = SettingChecks.ed25519(ofNode("signingKey"), value);
    return this;
  }

  /** The signing node's public key. Only bytes that it signed are taken from peers. */
  public SettingsBuilder<T> trustedKey(PublicKey value) {
    values.trustedKey = SettingChecks.ed25519(ofNode("trustedKey"), value);
    return this;
  }

  /** The most segments coming from peers at once. Default: 3. */
  public SettingsBuilder<T> simultaneousP2PDownloads(int value) {
    values.simultaneousP2PDownloads = SettingChecks.atLeast("simultaneousP2PDownloads", 1, value);
    return this;
  }

  /** Later segments are not fetched from peers. Default: 20. */
  public SettingsBuilder<T> p2pDownloadMaxPriority(int value) {
    values.p2pDownloadMaxPriority = SettingChecks.atLeast("p2pDownloadMaxPriority", 0, value);
    return this;
  }

  /** A peer that has not begun to send by then is dropped. Default: 60 s. */
  public SettingsBuilder<T> p2pSegmentDownloadTimeout(Duration value) {
    values.p2pSegmentDownloadTimeout = SettingChecks.positive("p2pSegmentDownloadTimeout", value);
    return this;
  }

  /** The longest message sent to a peer. Default: 65,535. */
  public SettingsBuilder<T> webRtcMaxMessageSize(int value) {
    values.webRtcMaxMessageSize =
        SettingChecks.between(ofNode("webRtcMaxMessageSize"), 4096, 262_144, value);
    return this;
  }

  /** The trackers' ws or wss URLs. The default is two public ones. */
  public SettingsBuilder<T> trackerAnnounce(List<String> value) {
    values.trackerAnnounce = SettingChecks.trackers(ofNode("trackerAnnounce"), value);
    return this;
  }

  /** The most offers in one announce, up to 10, which is the default. */
  public SettingsBuilder<T> peerRequestsPerAnnounce(int value) {
    values.peerRequestsPerAnnounce =
        SettingChecks.between(ofNode("peerRequestsPerAnnounce"), 0, 10, value);
    return this;
  }

  /** STUN and TURN servers, ports and addresses. The default uses public STUN servers. */
  public SettingsBuilder<T> rtcConfig(RtcConfig value) {
    values.rtcConfig = Objects.requireNonNull(value, ofNode("rtcConfig"));
    return this;
  }

  /** The dialects whose swarms are joined. Default: 2.3. */
  public SettingsBuilder<T> dialects(Set<Dialect> value) {
    values.dialects = SettingChecks.dialects(ofNode("dialects"), value);
    return this;
  }

  /** The most peers of a viewer in one rendition. Seeders have no such limit. Default: 16. */
  public SettingsBuilder<T> maxPeers(int value) {
    values.maxPeers = SettingChecks.atLeast(ofNode("maxPeers"), 1, value);
    return this;
  }

  /** The most open and pending connections, over all streams. Default: 500. */
  public SettingsBuilder<T> maxConnections(int value) {
    values.maxConnections = SettingChecks.atLeast(ofNode("maxConnections"), 1, value);
    return this;
  }

  /** The most bits per second sent to all peers together. By default there is no limit. */
  public SettingsBuilder<T> uploadLimit(long value) {
    values.uploadLimit = SettingChecks.atLeast(ofNode("uploadLimit"), 1, value);
    return this;
  }

  /** The most peers served at one moment. By default there is no limit. */
  public SettingsBuilder<T> maxUploadPeers(int value) {
    values.maxUploadPeers = SettingChecks.atLeast(ofNode("maxUploadPeers"), 1, value);
    return this;
  }

  /** Checks that the settings fit together, and makes the product. */
  public T build() {
    SettingChecks.together(values);
    return finish.apply(new LoaderSettings(values.copy()));
  }

  private String ofNode(String name) {
    if (onSharedNode) {
      throw new IllegalStateException(name + " is a setting of the whole node; set it there");
    }
    return name;
  }
}
