package dev.segswarm.player.internal.identity;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.StreamSwarmIdBuilder;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestKind;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.transport.Dialect;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The swarms of one stream.
 *
 * <p>A rendition that the stock players share gets their stream swarm ids. Any other, such as
 * subtitles or the parts of low-latency HLS, gets an id that only segswarm peers use. So does the
 * later of two renditions to which dialect 2.3 gives one name, lest their segments mix. That
 * includes a redundant copy, which another encoder may feed.
 */
public final class StreamIdentity {
  private static final Logger LOG = LoggerFactory.getLogger(StreamIdentity.class);

  private final Manifest top;
  private final String swarmId;
  private final String swarmId06;
  private final String keySuffix;
  private final Map<String, StockName> names;
  private final Set<String> ambiguous = new HashSet<>();

  /** By rendition id, where a site names its swarms. There are then no others. */
  private @Nullable Map<String, String> siteIds;

  private Dialect siteDialect = Dialect.V2_3;

  private StreamIdentity(
      Manifest top, String responseUrl, String requestedUrl, @Nullable String configured) {
    this.top = top;
    String given = Objects.requireNonNullElse(configured, "");
    swarmId = given.isEmpty() ? BrowserUrls.responseUrl(responseUrl) : given;
    swarmId06 = given.isEmpty() ? Urls.withoutUserAndQuery(requestedUrl) : given;
    keySuffix = given.isEmpty() ? queryDigest(requestedUrl) : "";
    names = top.kind().isHls() ? HlsJsNames.of(top) : ShakaNames.of(top);
    Map<String, StockName> owners = new HashMap<>();
    for (Rendition rendition : top.renditions()) {
      StockName name = names.get(rendition.id());
      if (name != null) {
        StockName owner = owners.computeIfAbsent(name.role() + name.properties(), text -> name);
        if (!owner.equals(name)) {
          ambiguous.add(rendition.id());
        }
      }
    }
  }

  /**
   * The identity of a stream, by its first reading.
   *
   * @param top the manifest at the stream's URL, which knows its URL after redirects
   * @param requestedUrl the URL before redirects
   * @param swarmId if configured, it stands in for both URLs
   */
  public static StreamIdentity of(Manifest top, String requestedUrl, @Nullable String swarmId) {
    return of(top, top.url(), requestedUrl, swarmId);
  }

  /**
   * The same for a refresh. Browsers stay in their swarms when a manifest moves, as by {@code
   * Location}.
   *
   * @param firstUrl where the first reading came from
   */
  public static StreamIdentity of(
      Manifest top, String firstUrl, String requestedUrl, @Nullable String swarmId) {
    return new StreamIdentity(top, firstUrl, requestedUrl, swarmId);
  }

  /** The whole stream's id: the configured one, or the top manifest's URL without its secrets. */
  public String swarmId() {
    return swarmId;
  }

  /**
   * The identity of a rendition's segments, whose sequence is {@link MediaSegment#number}.
   *
   * @param rendition one of the top manifest's
   * @param mediaPlaylist its playlist in HLS, as dialects 2.x count on-demand segments from zero
   */
  public RenditionId rendition(Rendition rendition, @Nullable Manifest mediaPlaylist) {
    StockName name = names.get(rendition.id());
    long offset = mediaPlaylist == null || mediaPlaylist.live() ? 0 : -firstNumber(mediaPlaylist);
    String siteId = siteIds == null ? null : siteIds.get(rendition.id());
    if (siteId != null) {
      return RenditionId.unshared(siteId + keySuffix)
          .sharedIn(siteDialect, siteId, siteDialect == Dialect.V0_6 ? 0 : offset);
    }
    if (name == null || siteIds != null) {
      return amongOurselves(ownId(rendition));
    }
    String byProperties = latestId(rendition);
    RenditionId id =
        RenditionId.unshared(byProperties + keySuffix)
            .sharedIn(Dialect.V2_3, byProperties, offset)
            .sharedIn(
                Dialect.V2_2,
                name.index() < 0 ? ownId(rendition) : prefix(name) + name.index(),
                offset);
    String suffix = name.suffix06();
    return suffix == null ? id : id.sharedIn(Dialect.V0_6, swarmId06 + suffix, 0);
  }

  /** The identity of the parts of a rendition in low-latency HLS. */
  public RenditionId parts(Rendition rendition) {
    return amongOurselves(latestId(rendition) + "-parts");
  }

  public boolean isShared(Rendition rendition) {
    return siteIds == null || siteIds.containsKey(rendition.id());
  }

  /**
   * Whether only segswarm peers know a rendition. Stock players name it differently in each
   * dialect.
   */
  static boolean isAmongOurselves(RenditionId id) {
    return id.streamSwarmId(Dialect.V2_3).equals(id.streamSwarmId(Dialect.V2_2));
  }

  /** Has a site's rule name the swarms. Of two renditions with one id, the first is shared. */
  StreamIdentity namedBy(Dialect dialect, StreamSwarmIdBuilder rule) {
    Map<String, String> ids = new HashMap<>();
    Map<String, StockName> owners = new HashMap<>();
    for (Rendition rendition : top.renditions()) {
      StockName name = names.get(rendition.id());
      String id = name == null ? null : apply(rule, RenditionFacts.of(swarmId, name, rendition));
      if (id != null && owners.computeIfAbsent(id, text -> name).equals(name)) {
        ids.put(rendition.id(), id);
      }
    }
    siteDialect = dialect;
    siteIds = ids;
    return this;
  }

  private static @Nullable String apply(StreamSwarmIdBuilder rule, Map<String, String> facts) {
    try {
      String id = rule.build(facts);
      return id == null || id.isEmpty() ? null : id;
    } catch (RuntimeException e) {
      LOG.warn("streamSwarmIdBuilder failed, so a rendition is not shared", e);
      return null;
    }
  }

  /** A rendition's key in the store without the digest of the URL's query. */
  public String plainKey(RenditionId id) {
    return id.key().substring(0, id.key().length() - keySuffix.length());
  }

  /** The stream swarm id in dialect 2.3. */
  private String latestId(Rendition rendition) {
    StockName name = names.get(rendition.id());
    return name == null || ambiguous.contains(rendition.id())
        ? ownId(rendition)
        : prefix(name) + StockProperties.hash(name.properties());
  }

  private String prefix(StockName name) {
    return "v2-" + swarmId + "-" + name.role() + "-";
  }

  private String ownId(Rendition rendition) {
    return "segswarm1-" + swarmId + "-" + rendition.id();
  }

  /** Dialect 0.6 is left out, since it would spell the id in every message. */
  private RenditionId amongOurselves(String id) {
    RenditionId stored = RenditionId.unshared(id + keySuffix);
    return siteIds != null
        ? stored
        : stored.sharedIn(Dialect.V2_2, id, 0).sharedIn(Dialect.V2_3, id, 0);
  }

  /**
   * One path may serve several streams by its query, so a few bits of its hash keep them apart in
   * the store.
   */
  private static String queryDigest(String url) {
    String query = url.substring(Urls.withoutQuery(url).length()).split("#", -1)[0];
    String telling =
        Arrays.stream(query.split("[?&]"))
            .filter(pair -> !pair.isEmpty() && !pair.startsWith("CMCD="))
            .collect(Collectors.joining("&"));
    return telling.isEmpty() ? "" : "-q" + StockProperties.hash(telling).substring(0, 8);
  }

  private static long firstNumber(Manifest playlist) {
    if (playlist.kind() != ManifestKind.HLS_MEDIA) {
      return 0;
    }
    SegmentList segments = playlist.renditions().get(0).segments(Instant.EPOCH);
    return segments.isEmpty() ? 0 : segments.get(0).number();
  }
}
