package dev.segswarm.player.internal.peertube;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.internal.Venue;
import java.net.URI;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An address that has the form of a PeerTube page. Only the instance can tell whether it is one.
 *
 * @param instance the scheme, host and port
 * @param id as the API takes it; empty for the instance's own lists
 */
public record PageAddress(String instance, Kind kind, String id) {
  static final String UUID = "\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12}";

  /** A UUID, a short UUID or a number. */
  private static final String ID = "(" + UUID + "|\\p{Alnum}{20,22}|\\d{1,10})";

  /** A name, with its host if it is of another instance. */
  private static final String HANDLE = "([\\w:-][\\w.:-]*(?:(?:@|%40)[\\w.:-]+)?)(?:/videos)?";

  private static final Pattern MASTER =
      Pattern.compile(".*/(" + UUID + ")/(?:" + UUID + "-)?master\\.m3u8");

  /** What a page shows, and the paths that it may have. */
  public enum Kind {
    VIDEO("/(?:w|videos/watch|videos/embed)/" + ID),
    PLAYLIST("/(?:w/p|videos/watch/playlist|video-playlists/embed)/" + ID),
    CHANNEL("/(?:c|video-channels)/" + HANDLE),
    ACCOUNT("/(?:a|accounts)/" + HANDLE),
    INSTANCE("(?:/home|/videos/(?:browse|local|overview|recently-added|trending))?()");

    @SuppressWarnings("ImmutableEnumChecker") // A Pattern is immutable.
    private final Pattern path;

    Kind(String path) {
      this.path = Pattern.compile(path + "/?(?:;[^/]*)?");
    }
  }

  /** Null unless the URL has the form of a page. */
  public static @Nullable PageAddress of(String url) {
    if (!Urls.isHttp(url)) {
      return null;
    }
    for (Kind kind : Kind.values()) {
      Matcher match = kind.path.matcher(pathOf(url));
      if (match.matches()) {
        return new PageAddress(instanceOf(url), kind, match.group(1));
      }
    }
    return null;
  }

  /**
   * The page of the video whose master playlist this is, if one of the trackers is PeerTube's. A
   * playlist in object storage does not name its instance, so the tracker's host is taken for it.
   */
  static @Nullable PageAddress ofPlaylist(String url, List<URI> trackers) {
    URI tracker = trackers.stream().filter(Venue::isPeerTube).findFirst().orElse(null);
    Matcher master = MASTER.matcher(pathOf(url));
    if (tracker == null || !master.matches()) {
      return null;
    }
    String scheme = "wss".equalsIgnoreCase(tracker.getScheme()) ? "https://" : "http://";
    boolean onInstance = pathOf(url).startsWith("/static/streaming-playlists/");
    return new PageAddress(
        onInstance ? instanceOf(url) : scheme + tracker.getRawAuthority(),
        Kind.VIDEO,
        master.group(1));
  }

  static String instanceOf(String url) {
    String plain = Urls.withoutQuery(url.strip());
    return plain.substring(0, Urls.pathStart(plain));
  }

  private static String pathOf(String url) {
    return Urls.withoutQuery(url.strip()).substring(instanceOf(url).length());
  }
}
