package dev.segswarm.gateway.internal.play;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.gateway.internal.http.Exchange;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Reference;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.UrlMapper;
import dev.segswarm.player.internal.Edition;
import dev.segswarm.player.internal.RequestTarget;
import dev.segswarm.player.internal.Session;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Rewrites a stream's manifests to local URLs. */
final class LocalManifests {
  private static final Pattern PATHWAY = Pattern.compile("[\\w.-]+");

  private record Rewritten(String base, Edition edition, byte[] bytes) {}

  private final Session session;
  private final LocalUrls urls;

  /** Each reading is rewritten once, however many players ask for it. */
  private final Map<Manifest, Rewritten> rewritten = new WeakHashMap<>();

  LocalManifests(Session session, LocalUrls urls) {
    this.session = session;
    this.urls = urls;
  }

  /** The gateway obeys the steering server itself, so players are told to stay where they are. */
  static void steer(Exchange exchange, Manifest top) {
    if (top.steering() == null) {
      exchange.fail(404, "the stream has no such steering server");
      return;
    }
    Set<String> pathways = new LinkedHashSet<>();
    pathways.add(Objects.requireNonNullElse(exchange.parameter("_HLS_pathway"), ""));
    for (Rendition rendition : top.renditions()) {
      if (rendition.placement() instanceof Placement.Variant variant) {
        pathways.add(variant.pathway());
      }
    }
    String priority =
        pathways.stream()
            .map(pathway -> pathway.replace("\"", ""))
            .filter(PATHWAY.asMatchPredicate())
            .distinct()
            .map(pathway -> '"' + pathway + '"')
            .collect(Collectors.joining(","));
    String answer = "{\"VERSION\":1,\"TTL\":3600,\"PATHWAY-PRIORITY\":[" + priority + "]}\n";
    exchange.reply(200, "application/json", answer.getBytes(UTF_8));
  }

  byte[] rewrite(Exchange exchange, Manifest manifest, String rendition, Edition edition) {
    String base =
        manifest.kind().isHls()
            ? urls.folderFrom(exchange.path())
            : exchange.ownRoot() + urls.folder();
    Rewritten known = rewritten.get(manifest);
    if (known == null || !known.base.equals(base) || !known.edition.equals(edition)) {
      UrlMapper mapper =
          UrlMapper.numbering(
              base + LocalUrls.segmentPrefix(rendition),
              LocalUrls.suffix(edition.ofSegments()),
              reference -> base + map(reference, rendition, edition));
      known = new Rewritten(base, edition, manifest.rewrite(mapper));
      rewritten.put(manifest, known);
    }
    return known.bytes;
  }

  private String map(Reference reference, String rendition, Edition edition) {
    String sibling = reference.kind() == Reference.Kind.REPORT ? siblingAt(reference.url()) : null;
    return switch (reference.kind()) {
      case PART -> LocalUrls.part(rendition, reference) + LocalUrls.suffix(edition.ofParts());
      case PLAYLIST -> LocalUrls.playlist(Objects.requireNonNull(reference.renditionId()));
      case MEDIA_FOLDER -> LocalUrls.mediaFolder(edition.ofSegments());
      case LOCATION -> LocalUrls.TOP;
      case STEERING -> LocalUrls.STEERING;
      default ->
          sibling != null
              ? LocalUrls.playlist(sibling)
              : urls.originFile(
                  new RequestTarget.OriginFile(
                      reference.kind(), reference.range() != null, reference.url()));
    };
  }

  /** The rendition with that playlist. A report need not carry the master playlist's tokens. */
  private @Nullable String siblingAt(String url) {
    String near = null;
    for (Rendition rendition : session.top().renditions()) {
      String own = rendition.ownPlaylistUrl();
      if (url.equals(own)) {
        return rendition.id();
      }
      if (near == null && own != null && Urls.withoutQuery(own).equals(Urls.withoutQuery(url))) {
        near = rendition.id();
      }
    }
    return near;
  }
}
