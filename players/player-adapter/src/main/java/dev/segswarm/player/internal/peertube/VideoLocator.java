package dev.segswarm.player.internal.peertube;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.segswarm.common.internal.HttpUrls;
import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoadException.Code;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Venue;
import dev.segswarm.player.internal.identity.Location;
import dev.segswarm.player.internal.identity.Locator;
import dev.segswarm.player.internal.peertube.PeerTubeApi.Config;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds the playlist, swarms, tracker and hash list of the video on a page. */
public final class VideoLocator implements Locator {
  /** The {@code latencyMode} in which pages use no P2P. */
  private static final int SMALL_LATENCY = 3;

  private final PeerTubeApi api;
  private final PageAddress page;
  private final String url;
  private final boolean namedByUser;

  VideoLocator(PeerTubeApi api, PageAddress page, String url, boolean namedByUser) {
    this.api = api;
    this.page = page;
    this.url = url;
    this.namedByUser = namedByUser;
  }

  /**
   * Null unless the URL has the form of a page, or is the master playlist of a video whose swarms
   * the user has not named. Any thread may ask.
   */
  public static @Nullable Locator of(Engine engine, String url, @Nullable String swarmId) {
    LoaderSettings settings = engine.settings();
    PageAddress page = PageAddress.of(url);
    if (page == null && swarmId == null && settings.streamSwarmIdBuilder().isEmpty()) {
      page = PageAddress.ofPlaylist(url, settings.trackerAnnounce());
    }
    return page == null
        ? null
        : new VideoLocator(new PeerTubeApi(engine, url), page, url, swarmId != null);
  }

  @Override
  public void locate(Consumer<@Nullable Location> found, Consumer<LoadException> failed) {
    api.deliver(location(), location -> found.accept(location.orElse(null)), failed);
  }

  private CompletableFuture<Optional<Location>> location() {
    return api.config(page.instance())
        .thenCompose(
            config ->
                config.isEmpty()
                    ? completedFuture(Optional.empty())
                    : video().thenCompose(v -> atHome(v, config.get())).thenApply(Optional::of));
  }

  private CompletableFuture<Video> video() {
    if (page.kind() != PageAddress.Kind.VIDEO) {
      return failedFuture(
          failure(Code.REFUSED, "lists videos. Give the address of one; only seed takes a list"));
    }
    if (namedByUser) {
      return failedFuture(
          failure(Code.REFUSED, "has its swarms named by PeerTube, so leave out the swarm id"));
    }
    return api.get(page.instance(), "/videos/" + page.id())
        .thenApply(Video::of)
        .thenCompose(
            video ->
                video.hasUuid()
                    ? completedFuture(video)
                    : failedFuture(failure(Code.MANIFEST, "has no UUID in PeerTube's answer")))
        .exceptionallyCompose(thrown -> failedFuture(explained(PeerTubeApi.causeOf(thrown))));
  }

  /** The instance to which a video was uploaded keeps its files and its tracker. */
  private CompletableFuture<Location> atHome(Video video, Config here) {
    String home = video.url().isEmpty() ? page.instance() : PageAddress.instanceOf(video.url());
    if (HttpUrls.sharesCredentials(HttpUrls.parse(page.instance()), HttpUrls.parse(home))) {
      return describe(video, page.instance(), here);
    }
    return api.config(home)
        .thenCompose(
            config ->
                config.isEmpty()
                    ? located(video, home, here, "comes from a site that names no PeerTube version")
                    : api.get(home, "/videos/" + video.uuid())
                        .thenApply(Video::of)
                        .exceptionally(thrown -> video)
                        .thenApply(own -> own.uuid().equals(video.uuid()) ? own : video)
                        .thenCompose(own -> describe(own, home, config.get())));
  }

  private CompletableFuture<Location> describe(Video video, String home, Config config) {
    String reason = whyUnshared(video, home, config);
    if (reason != null || !video.live() || video.state() != Video.PUBLISHED) {
      return located(video, home, config, reason);
    }
    return api.get(home, "/videos/live/" + video.uuid())
        .handle(
            (live, thrown) -> live != null && live.get("latencyMode").doubleOr(0) == SMALL_LATENCY)
        .thenCompose(
            small -> located(video, home, config, small ? "is live with small latency" : null));
  }

  private static @Nullable String whyUnshared(Video video, String home, Config config) {
    if (!config.trackerEnabled() || trackerOf(video, home) == null) {
      return "is on an instance that offers no tracker";
    }
    if (config.version().leavesDialectOpen()) {
      return "is on a nightly build, " + config.version() + ", whose swarm ids cannot be told";
    }
    return video.hashList() == null ? "has no hash list" : null;
  }

  private CompletableFuture<Location> located(
      Video video, String home, Config config, @Nullable String whyUnshared) {
    LoadException early =
        video.state() == Video.PUBLISHED ? null : failure(Code.UNAVAILABLE, stateOf(video));
    String playlist = video.playlistUrl();
    if (early != null && (playlist == null || video.live())) {
      return failedFuture(early);
    }
    if (playlist == null) {
      return failedFuture(failure(Code.REFUSED, "is a plain MP4 file, without HLS or a swarm"));
    }
    return completedFuture(
        new Location(
            playlist,
            video.name(),
            "PeerTube " + config.version(),
            config.version().dialect(),
            PeerTubeNames.of(video, playlist, config.version().dialect()),
            config.trackerEnabled() ? trackerOf(video, home) : null,
            video.hashList(),
            video.sizes(),
            early != null || whyUnshared == null
                ? early
                : failure(Code.REFUSED, whyUnshared + ", so it is not shared with its pages")));
  }

  /** Only one on the instance's own host, which has passed the check for private addresses. */
  private static @Nullable URI trackerOf(Video video, String home) {
    for (String named : video.trackers()) {
      try {
        URI tracker = new URI(named);
        if (named.matches("wss?://.*")
            && Venue.isPeerTube(tracker)
            && HttpUrls.host(tracker).equals(HttpUrls.host(HttpUrls.parse(home)))) {
          return tracker;
        }
      } catch (URISyntaxException notATracker) {
        continue;
      }
    }
    return null;
  }

  private static String stateOf(Video video) {
    return switch (video.state()) {
      case Video.WAITING_FOR_LIVE -> "is a live that has not begun";
      case Video.LIVE_ENDED -> "is a live that has ended";
      default -> "is not published yet";
    };
  }

  private LoadException explained(LoadException cause) {
    int status = cause.status().orElse(0);
    if (!PeerTubeApi.isDeclined(cause)) {
      return cause;
    }
    String why =
        status == 401 || status == 403
            ? "is private, or has a password. Send the right one as the header"
                + " 'X-PeerTube-Video-Password: PASSWORD', or a user's token as 'Authorization:"
                + " Bearer TOKEN'"
            : "names no video that the instance knows";
    return new LoadException(Code.REFUSED, url, status, Redaction.url(url) + " " + why, cause);
  }

  private LoadException failure(Code code, String why) {
    return new LoadException(code, url, Redaction.url(url) + " " + why);
  }
}
