package dev.segswarm.player.offline;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.ErrorPages;
import dev.segswarm.manifest.internal.ManifestReader;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.ManifestKind;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.ReadContext;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.manifest.internal.model.Traits;
import dev.segswarm.player.internal.Choice;
import dev.segswarm.player.internal.Failures;
import dev.segswarm.player.internal.Fetched;
import dev.segswarm.player.internal.offline.TitleRecord.Description;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The manifests of the stream that is being stored. Its methods wait for the origin. */
final class Manifests {
  private static final int MAX_LINK_ROUNDS = 10;

  /** For subtitles and the like, whose one segment may last the whole film. */
  private static final Duration LONGEST_WATCH = Duration.ofSeconds(15);

  /** An HLS media playlist, and what it was read from. */
  record Playlist(Fetched fetched, Manifest manifest) {}

  private final Waiter waiter;
  private final String url;
  private final Fetched fetched;
  private final Manifest top;
  private final Map<String, Playlist> playlists = new HashMap<>();
  private final Duration duration;

  Manifests(Waiter waiter, String url) throws LoadException {
    this.waiter = waiter;
    this.url = url;
    fetched = waiter.get(RequestKind.MANIFEST, Resource.of(url, null));
    ReadContext context = ReadContext.of(fetched.response().url());
    Manifest manifest = read(fetched, context);
    // A player goes on without a remote element that fails. A title would lack it for good.
    for (int round = 0; !manifest.pendingLinks().isEmpty(); round++) {
      if (round == MAX_LINK_ROUNDS) {
        String message = Redaction.url(url) + " nests remote elements more than " + round + " deep";
        throw new LoadException(LoadException.Code.LIMIT, url, message);
      }
      for (String link : manifest.pendingLinks()) {
        Fetched remote = waiter.get(RequestKind.MANIFEST, Resource.of(link, null));
        String impostor = ErrorPages.impostor(remote.body(), ErrorPages.Expected.ANY);
        if (impostor != null) {
          throw ErrorPages.failure(link, impostor);
        }
        context = context.withLink(link, remote.body().toArray());
        if (context.links().values().stream().mapToLong(body -> body.length).sum()
            > waiter.limits().maxBytes()) {
          // The reader refuses it by the limit's name.
          break;
        }
      }
      manifest = read(fetched, context);
    }
    top = manifest;
    duration = measure();
  }

  /** A new reading of the same stream. */
  Manifests again() throws LoadException {
    return new Manifests(waiter, url);
  }

  /**
   * A transcoder may mark its playlist as on-demand while it still grows. Without an end tag, only
   * a later reading tells.
   */
  void requireEnded(Rendition rendition) throws LoadException {
    Manifest list = mediaPlaylist(rendition);
    if (list == null || !list.mayGrow()) {
      return;
    }
    // A live playlist has to change within one and a half target durations (RFC 8216, 6.2.1).
    Duration patience = list.refresh().targetDuration().multipliedBy(3).dividedBy(2);
    waiter.pause(Collections.min(List.of(patience, LONGEST_WATCH)));
    Manifests later = again();
    Rendition same = later.top.rendition(rendition.id());
    if (same == null
        || later.listing(same).segments(Instant.EPOCH).size()
            != listing(rendition).segments(Instant.EPOCH).size()) {
      String message =
          Redaction.url(url) + " is still growing, and only a stream that has ended can be stored";
      throw new LoadException(LoadException.Code.REFUSED, url, message);
    }
  }

  LoadException changed() {
    String message = Redaction.url(url) + " changed while it was being stored; store it again";
    return new LoadException(LoadException.Code.VALIDATION, url, message);
  }

  /** The manifest that lists a rendition's segments in HLS, and otherwise null. */
  @Nullable Manifest mediaPlaylist(Rendition rendition) throws LoadException {
    Playlist own = playlist(rendition);
    return own != null ? own.manifest : top.kind() == ManifestKind.HLS_MEDIA ? top : null;
  }

  /** The rendition as described by the manifest that lists its segments. */
  Rendition listing(Rendition rendition) throws LoadException {
    Manifest media = mediaPlaylist(rendition);
    return media == null ? rendition : media.renditions().get(0);
  }

  Manifest top() {
    return top;
  }

  Fetched fetched() {
    return fetched;
  }

  Duration duration() {
    return duration;
  }

  String format() {
    return top.kind().isHls() ? "hls" : top.kind() == ManifestKind.SMOOTH ? "smooth" : "dash";
  }

  /** The renditions that can be chosen: all but redundant copies. */
  List<Rendition> renditions() {
    return top.renditions().stream().filter(rendition -> !Choice.isBackup(rendition)).toList();
  }

  /** Null unless a master playlist names a playlist for the rendition. */
  @Nullable Playlist playlist(Rendition rendition) throws LoadException {
    Resource resource = rendition.playlist();
    if (resource != null && !playlists.containsKey(rendition.id())) {
      Fetched list = waiter.get(RequestKind.MANIFEST, resource);
      Manifest manifest = read(list, ReadContext.of(list.response().url()).withMaster(top));
      if (manifest.kind() != ManifestKind.HLS_MEDIA) {
        String message = Redaction.url(resource.url()) + " is not a media playlist";
        throw new LoadException(LoadException.Code.MANIFEST, resource.url(), message);
      }
      playlists.put(rendition.id(), new Playlist(list, manifest));
    }
    return playlists.get(rendition.id());
  }

  Description describe(Rendition rendition) {
    Traits traits = rendition.traits();
    Duration length = duration;
    String period = "";
    if (rendition.placement() instanceof Placement.InPeriod place) {
      period = place.period();
      length =
          Objects.requireNonNullElse(place.periodDuration(), duration.minus(place.periodStart()));
    }
    long estimate = Math.round(Math.max(0, length.toMillis()) / 8000.0 * traits.bitrate());
    if (estimate == 0 && top.kind() == ManifestKind.HLS_MEDIA) {
      for (MediaSegment segment : rendition.segments(Instant.EPOCH)) {
        Span range = segment.range();
        estimate += range == null ? 0 : Math.max(0, range.length());
      }
    }
    return new Description(
        rendition.id(),
        rendition.type(),
        traits.name(),
        traits.language(),
        traits.codecs(),
        traits.width(),
        traits.height(),
        traits.bitrate(),
        period,
        estimate);
  }

  /** A master playlist does not say, so the first variant that answers does. */
  private Duration measure() throws LoadException {
    LoadException failure = null;
    for (Rendition rendition : renditions()) {
      try {
        if (rendition.placement() instanceof Placement.Variant) {
          Manifest list = Objects.requireNonNull(playlist(rendition)).manifest;
          return Objects.requireNonNullElse(list.duration(), Duration.ZERO);
        }
      } catch (LoadException e) {
        if (e.code() != LoadException.Code.HTTP_STATUS) {
          throw e;
        }
        failure = e;
      }
    }
    if (failure != null) {
      throw failure;
    }
    return Objects.requireNonNullElse(top.duration(), Duration.ZERO);
  }

  private Manifest read(Fetched from, ReadContext context) throws LoadException {
    Manifest manifest;
    try {
      manifest = ManifestReader.read(from.body().toArray(), context.withLimits(waiter.limits()));
    } catch (ManifestException e) {
      throw Failures.unreadable(from.askedUrl(), e);
    }
    if (manifest.live()) {
      String sign = manifest.kind().isHls() ? "has no EXT-X-ENDLIST" : "says so";
      throw new LoadException(
          LoadException.Code.REFUSED,
          url,
          "%s is live (its manifest %s), and only a stream that has ended can be stored"
              .formatted(Redaction.url(url), sign));
    }
    return manifest;
  }
}
