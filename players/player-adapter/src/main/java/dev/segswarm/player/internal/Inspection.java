package dev.segswarm.player.internal;

import dev.segswarm.common.internal.Hex;
import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RenditionId;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestKind;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.player.internal.identity.Location;
import dev.segswarm.player.internal.identity.StreamIdentity;
import dev.segswarm.player.internal.identity.StreamSite;
import dev.segswarm.transport.Dialect;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A manifest's summary.
 *
 * @param streams variants in HLS, else all renditions
 * @param segments of all renditions; null if that takes another file
 * @param firstUrl the first segment of the first rendition that lists any
 * @param lastUrl the last segment of the last one
 * @param swarmId null for a file whose URL is not known
 * @param site what the site said, if the input is a page
 */
public record Inspection(
    Manifest manifest,
    long streams,
    @Nullable Long segments,
    @Nullable String firstUrl,
    @Nullable String lastUrl,
    @Nullable String swarmId,
    @Nullable Site site,
    List<Track> tracks) {
  /** Where a page's video is, and why its viewers do not share it, if so. */
  public record Site(
      String title,
      String software,
      Dialect dialect,
      String manifestUrl,
      @Nullable String tracker,
      @Nullable String hashList,
      @Nullable String notShared) {

    static Site of(Location location) {
      return new Site(
          location.title(),
          location.software(),
          location.dialect(),
          location.manifestUrl(),
          Objects.toString(location.tracker(), null),
          location.hashList(),
          location.obstacle() == null ? null : location.obstacle().getMessage());
    }
  }

  /**
   * One rendition.
   *
   * @param segments null if that takes another file
   */
  public record Track(Rendition rendition, @Nullable Integer segments, List<Swarm> swarms) {}

  /**
   * Where a rendition's peers meet in one dialect.
   *
   * @param infoHash twenty bytes, each as one character
   * @param parts whether the swarm is for the parts of low-latency HLS, if the stream has any
   */
  public record Swarm(Dialect dialect, String id, String infoHash, boolean parts) {
    public String infoHashHex() {
      return Hex.of(infoHash.getBytes(StandardCharsets.ISO_8859_1));
    }
  }

  /**
   * Sums a manifest up.
   *
   * @param now for a dynamic MPD
   */
  public static Inspection of(
      Manifest manifest,
      String requestedUrl,
      @Nullable String swarmId,
      LocatedUrl located,
      LoaderSettings settings,
      Instant now) {
    Location location = located.location;
    boolean master = manifest.kind() == ManifestKind.HLS_MASTER;
    StreamIdentity identity =
        swarmId != null || Urls.isHttp(manifest.url())
            ? StreamSite.named(
                StreamIdentity.of(manifest, requestedUrl, swarmId), location, settings)
            : null;
    List<Track> tracks = new ArrayList<>();
    boolean counted = !master && manifest.pendingLinks().isEmpty();
    long total = 0;
    String first = null;
    String last = null;
    for (Rendition rendition : manifest.renditions()) {
      SegmentList segments = rendition.writtenSegments(now);
      boolean known = !master && rendition.pendingIndex() == null;
      counted &= known;
      total += segments.size();
      if (!segments.isEmpty()) {
        first = first != null ? first : segments.get(0).url();
        last = segments.get(segments.size() - 1).url();
      }
      boolean fetched = !master || rendition.playlist() != null;
      List<Swarm> swarms =
          identity != null && fetched ? swarms(identity, rendition, master) : List.of();
      tracks.add(new Track(rendition, known ? segments.size() : null, swarms));
    }
    long streams =
        manifest.renditions().stream()
            .filter(r -> !manifest.kind().isHls() || r.placement() instanceof Placement.Variant)
            .count();
    return new Inspection(
        manifest,
        streams,
        counted ? total : null,
        first,
        last,
        identity == null ? null : identity.swarmId(),
        location == null ? null : Site.of(location),
        tracks);
  }

  /** A master playlist does not say whether its renditions have parts. */
  private static List<Swarm> swarms(StreamIdentity identity, Rendition rendition, boolean master) {
    List<Swarm> swarms = new ArrayList<>();
    add(swarms, identity.rendition(rendition, null), false);
    if (master || !rendition.parts().isEmpty()) {
      add(swarms, identity.parts(rendition), true);
    }
    return swarms;
  }

  private static void add(List<Swarm> swarms, RenditionId id, boolean parts) {
    for (Dialect dialect : Dialect.values()) {
      id.streamSwarmId(dialect)
          .ifPresent(name -> swarms.add(new Swarm(dialect, name, dialect.infoHash(name), parts)));
    }
  }
}
