package dev.segswarm.player.internal.peertube;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.segswarm.common.internal.Json;
import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.player.internal.identity.Locator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The videos of a channel, an account, a playlist, or an instance itself. */
public final class VideoList {
  /** The most that the API gives at once. */
  private static final int PAGE_SIZE = 100;

  /**
   * How much of a list is wanted.
   *
   * @param sort as the API spells it; null for the order that the page shows
   */
  public record Extent(@Nullable String sort, int maxVideos) {}

  private final PeerTubeApi api;
  private final PageAddress page;
  private final String url;
  private final Extent extent;

  private VideoList(PeerTubeApi api, PageAddress page, String url, Extent extent) {
    this.api = api;
    this.page = page;
    this.url = url;
    this.extent = extent;
  }

  /** Null unless the URL has the form of a page that lists videos. Any thread may ask. */
  public static @Nullable VideoList of(Engine engine, String url, Extent extent) {
    PageAddress page = PageAddress.of(url);
    return page == null || page.kind() == PageAddress.Kind.VIDEO
        ? null
        : new VideoList(new PeerTubeApi(engine, url), page, url, extent);
  }

  /**
   * Calls one of the two, once.
   *
   * @param found hears the names of the published videos by their UUIDs, in order, or nothing if
   *     the site is no PeerTube
   * @param failed hears {@code REFUSED} if there is no such list
   */
  public void read(Consumer<Optional<Map<String, String>>> found, Consumer<LoadException> failed) {
    CompletableFuture<Optional<Map<String, String>>> names =
        api.config(page.instance())
            .thenCompose(
                config ->
                    config.isEmpty()
                        ? completedFuture(Optional.empty())
                        : readFrom(0, new LinkedHashMap<>()).thenApply(Optional::of));
    api.deliver(names, found, cause -> failed.accept(explained(cause)));
  }

  public String pageOf(String uuid) {
    return page.instance() + "/w/" + uuid;
  }

  /** It shares this list's turns at the API. */
  public Locator locatorOf(String uuid) {
    PageAddress video = new PageAddress(page.instance(), PageAddress.Kind.VIDEO, uuid);
    return new VideoLocator(api, video, pageOf(uuid), false);
  }

  private CompletableFuture<Map<String, String>> readFrom(int start, Map<String, String> names) {
    int count = Math.min(PAGE_SIZE, extent.maxVideos() - start);
    return api.get(page.instance(), path() + "start=" + start + "&count=" + count)
        .thenCompose(
            answer -> {
              if (answer.get("data").isAbsent()) {
                String message = Redaction.url(url) + " has no list in PeerTube's answer";
                return failedFuture(new LoadException(LoadException.Code.MANIFEST, url, message));
              }
              List<Json> items = answer.get("data").items();
              items.stream().limit(count).forEach(item -> add(item, names));
              return items.size() < count || start + count >= extent.maxVideos()
                  ? completedFuture(names)
                  : readFrom(start + count, names);
            });
  }

  private void add(Json item, Map<String, String> names) {
    Video video = Video.of(page.kind() == PageAddress.Kind.PLAYLIST ? item.get("video") : item);
    if (video.hasUuid() && video.state() == Video.PUBLISHED) {
      names.put(video.uuid(), video.name());
    }
  }

  private String path() {
    String shown = url.contains("/videos/trending") ? "-trending" : "-publishedAt";
    String query =
        String.format(
            Locale.ROOT,
            "/videos?nsfw=both&sort=%s&",
            extent.sort() == null ? shown : extent.sort());
    return switch (page.kind()) {
      case PLAYLIST -> "/video-playlists/" + page.id() + "/videos?";
      case CHANNEL -> "/video-channels/" + page.id() + query;
      case ACCOUNT -> "/accounts/" + page.id() + query;
      case INSTANCE, VIDEO -> query + "isLocal=true&";
    };
  }

  private LoadException explained(LoadException cause) {
    if (!PeerTubeApi.isDeclined(cause)) {
      return cause;
    }
    int status = cause.status().orElse(0);
    String message =
        "%s names no public %s that the instance knows (status %d)"
            .formatted(Redaction.url(url), page.kind().name().toLowerCase(Locale.ROOT), status);
    return new LoadException(LoadException.Code.REFUSED, url, status, message, cause);
  }
}
