package dev.segswarm.player.internal;

import dev.segswarm.manifest.internal.model.Located;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Reference;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.model.Span;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds what one of the origin's own URLs means in an open stream. A URL must match exactly, since
 * its query may be all that tells two segments apart. Tokens may change with every reading of a
 * manifest, so the reading that the player was last sent is searched as well as the current one.
 */
final class OriginUrlLookup {
  private static final Pattern DIGITS = Pattern.compile("\\d+");

  private record Sent(Manifest manifest, Edition edition) {}

  private final Session session;

  /** Media playlists by their rendition's id, and any other top manifest under the empty one. */
  private final Map<String, Sent> sent = new HashMap<>();

  OriginUrlLookup(Session session) {
    this.session = session;
  }

  void onSent(Manifest manifest, String renditionId, Edition edition) {
    sent.put(renditionId, new Sent(manifest, edition));
  }

  /** Whether a URL is the top manifest's: as given, after redirects, or as an MPD's Location. */
  boolean isTop(String url) {
    List<Manifest> readings = readings("", session.topFeed().current());
    return url.equals(session.source().url())
        || readings.stream()
            .anyMatch(m -> url.equals(m.url()) || url.equals(m.refresh().location()));
  }

  /** What a URL and a range mean in HLS, or null if nothing. */
  @Nullable RequestTarget inHls(String url, WantedRange range) {
    for (Manifest top : readings("", session.top())) {
      for (Rendition rendition : top.renditions()) {
        if (url.equals(rendition.ownPlaylistUrl())) {
          return new RequestTarget.Playlist(rendition.id());
        }
      }
    }
    RequestTarget found = inPlaylists(url, range, false);
    return found != null ? found : inPlaylists(url, range, true);
  }

  /** What a URL and the first wanted byte mean in DASH and Smooth Streaming, or null if nothing. */
  @Nullable Located inTop(String url, long firstByte) {
    for (Manifest top : readings("", session.top())) {
      Sent last = sent.get("");
      if (last != null
          && top != session.top()
          && last.edition.ofSegments() != session.editions().current()) {
        // Its numbers may now be those of other segments, so its URLs are passed on.
        continue;
      }
      // A live player may ask for a segment shortly before our clock makes it available.
      Instant soon = session.now().plusNanos(2 * ManifestFeed.targetOf(top));
      for (Rendition rendition : top.renditions()) {
        Located found = inRendition(rendition, url, firstByte, soon);
        if (found != null) {
          return found;
        }
      }
    }
    return null;
  }

  private @Nullable RequestTarget inPlaylists(String url, WantedRange range, boolean scanning) {
    long firstByte = range.first();
    for (OpenRendition rendition : session.opened()) {
      String id = rendition.declared().id();
      Listing listing = rendition.listing();
      for (Manifest playlist : readings(id, listing == null ? null : listing.manifest())) {
        if (url.equals(playlist.url())) {
          return new RequestTarget.Playlist(id);
        }
        Rendition media = playlist.renditions().get(0);
        for (boolean parts : new boolean[] {true, false}) {
          SegmentList list = parts ? media.parts() : media.segments(session.now());
          MediaSegment found = scanning ? scan(list, url, firstByte) : bisect(list, url, firstByte);
          Span span = found == null ? null : found.range();
          if (parts && span != null && !range.liesIn(span)) {
            // A segment may begin at the same byte of a file as its first part.
            continue;
          }
          RequestTarget target =
              found != null
                  ? new RequestTarget.HlsSegment(
                      id, found.number(), parts, editionOf(playlist, rendition, parts))
                  : scanning ? initOrKey(list, url, firstByte) : null;
          if (target != null) {
            return target;
          }
        }
      }
    }
    return null;
  }

  private static @Nullable Located inRendition(
      Rendition rendition, String url, long firstByte, Instant time) {
    Resource index = rendition.pendingIndex();
    if (index != null && index.urls().contains(url)) {
      return new Located.File(rendition, new Resource(index.urls(), null));
    }
    Resource init = rendition.init();
    if (init != null && holds(init, url, firstByte)) {
      return new Located.Header(rendition, init);
    }
    SegmentList list = rendition.segments(time);
    MediaSegment found = bisect(list, url, firstByte);
    if (found == null && !list.isEmpty() && !isNumbered(list)) {
      found = scan(list, url, firstByte);
    }
    return found == null ? null : new Located.Media(rendition, found);
  }

  /** Finds a segment at once where URLs or ranges count upward, as nearly all do. */
  private static @Nullable MediaSegment bisect(SegmentList list, String url, long firstByte) {
    int servers = list.isEmpty() ? 0 : list.get(0).resource().urls().size();
    for (int server = 0; server < servers; server++) {
      int low = 0;
      int high = list.size();
      while (low < high) {
        int middle = (low + high) >>> 1;
        MediaSegment segment = list.get(middle);
        if (holds(segment.resource(), url, firstByte)) {
          return segment;
        } else if (comesBefore(segment.resource(), server, url, firstByte)) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
    }
    return null;
  }

  /** A longer URL comes later, so that 10 follows 9. */
  private static boolean comesBefore(Resource resource, int server, String url, long firstByte) {
    String own = resource.urls().get(server % resource.urls().size());
    int order = own.length() != url.length() ? own.length() - url.length() : own.compareTo(url);
    Span range = resource.range();
    return order != 0 ? order < 0 : range != null && range.offset() < firstByte;
  }

  private static @Nullable MediaSegment scan(SegmentList list, String url, long firstByte) {
    return list.stream().filter(s -> holds(s.resource(), url, firstByte)).findFirst().orElse(null);
  }

  private static @Nullable RequestTarget initOrKey(SegmentList list, String url, long firstByte) {
    for (MediaSegment segment : list) {
      Resource init = segment.init();
      if (init != null && holds(init, url, firstByte)) {
        return new RequestTarget.OriginFile(Reference.Kind.INIT, init.range() != null, url);
      }
      if (segment.keys().stream().anyMatch(key -> key.url().equals(url))) {
        return new RequestTarget.OriginFile(Reference.Kind.KEY, false, url);
      }
    }
    return null;
  }

  /** Whether the URLs differ only in numbers, as a template's do. A scan would then be wasted. */
  private static boolean isNumbered(SegmentList list) {
    String first = DIGITS.matcher(list.get(0).url()).replaceAll("");
    return first.equals(DIGITS.matcher(list.get(list.size() - 1).url()).replaceAll(""));
  }

  private static boolean holds(Resource resource, String url, long firstByte) {
    Span range = resource.range();
    return resource.urls().contains(url) && (range == null || range.contains(firstByte));
  }

  private int editionOf(Manifest playlist, OpenRendition rendition, boolean parts) {
    Sent last = sent.get(rendition.declared().id());
    return last != null && last.manifest == playlist
        ? last.edition.of(parts)
        : rendition.history(parts).editions().current();
  }

  /** The current reading of a manifest, and the one that was last sent if that is another. */
  private List<Manifest> readings(String renditionId, @Nullable Manifest current) {
    List<Manifest> readings = new ArrayList<>(2);
    Sent last = sent.get(renditionId);
    Manifest lastSent = last == null ? null : last.manifest;
    if (current != null) {
      readings.add(current);
    }
    if (lastSent != null && lastSent != current) {
      readings.add(lastSent);
    }
    return readings;
  }
}
