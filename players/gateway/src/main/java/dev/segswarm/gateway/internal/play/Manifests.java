package dev.segswarm.gateway.internal.play;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.gateway.internal.http.Exchange;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestKind;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Reference;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Steering;
import dev.segswarm.manifest.internal.model.UrlMapper;
import dev.segswarm.manifest.internal.model.Urls;
import dev.segswarm.player.internal.Listing;
import dev.segswarm.player.internal.OpenRendition;
import dev.segswarm.player.internal.Session;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Serves a stream's manifests with local URLs. */
final class Manifests {
  private static final Pattern COUNT = Pattern.compile("\\d{1,15}");
  private static final Pattern PATHWAY = Pattern.compile("[\\w.-]+");

  private record Rewritten(String base, byte[] bytes) {}

  private final Session session;
  private final LocalUrls urls;

  /** Each reading is rewritten once, however many players ask for it. */
  private final Map<Manifest, Rewritten> rewritten = new WeakHashMap<>();

  Manifests(Session session, LocalUrls urls) {
    this.session = session;
    this.urls = urls;
  }

  void top(Call call) {
    if (call.exchange.parameter("_HLS_msn") == null) {
      session.fresh(call.hints, call.then(top -> sendTop(call, top, false)));
    } else {
      session.open(call.then(top -> sendTop(call, top, true)));
    }
  }

  void playlist(Call call, OpenRendition rendition) {
    long sequence = count(call, "_HLS_msn");
    if (sequence < 0) {
      rendition.fresh(call.hints, call.then(listing -> sendPlaylist(call, rendition, listing)));
      return;
    }
    int part = (int) Math.min(count(call, "_HLS_part"), MediaSegment.PARTS_PER_SEGMENT);
    rendition.listing(
        sequence, part, call.hints, call.then(listing -> sendPlaylist(call, rendition, listing)));
  }

  /** The gateway obeys the steering server itself, so players are told to stay where they are. */
  void steering(Call call) {
    Steering steering = session.top().steering();
    if (steering == null) {
      call.notFound("steering server");
      return;
    }
    Set<String> pathways = new LinkedHashSet<>();
    pathways.add(Objects.requireNonNullElse(call.exchange.parameter("_HLS_pathway"), ""));
    for (Rendition rendition : session.top().renditions()) {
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
    call.exchange.reply(200, "application/json", answer.getBytes(UTF_8));
  }

  private void sendTop(Call call, Manifest top, boolean blocking) {
    if (top.kind() != ManifestKind.HLS_MEDIA) {
      send(call, top, "", session.topHeaders());
      return;
    }
    OpenRendition only = session.rendition(top.renditions().get(0));
    if (blocking) {
      playlist(call, only);
    } else {
      only.prepare(call.then(listing -> sendPlaylist(call, only, listing)));
    }
  }

  private void sendPlaylist(Call call, OpenRendition rendition, Listing listing) {
    Runnable send =
        () -> {
          Map<String, String> headers = rendition.feed().responseHeaders();
          send(call, listing.manifest(), rendition.declared().id(), headers);
        };
    session.playbacks().whenNewestIsReady(rendition, () -> call.run(send));
    session.playbacks().expect(rendition);
  }

  private void send(Call call, Manifest manifest, String rendition, Map<String, String> headers) {
    Exchange exchange = call.exchange;
    String base =
        manifest.kind().isHls()
            ? urls.folderFrom(exchange.path())
            : exchange.ownOrigin() + urls.folder();
    Rewritten known = rewritten.get(manifest);
    if (known == null || !known.base.equals(base)) {
      UrlMapper mapper =
          UrlMapper.numbering(
              base + LocalUrls.segmentPrefix(rendition),
              reference -> base + map(reference, rendition));
      known = new Rewritten(base, manifest.rewrite(mapper));
      rewritten.put(manifest, known);
    }
    call.passBack(headers);
    exchange.reply(200, manifest.kind().contentType(), known.bytes);
  }

  private String map(Reference reference, String rendition) {
    String sibling = reference.kind() == Reference.Kind.REPORT ? siblingAt(reference.url()) : null;
    return switch (reference.kind()) {
      case PART -> LocalUrls.part(rendition, reference);
      case PLAYLIST -> LocalUrls.playlist(Objects.requireNonNull(reference.renditionId()));
      case MEDIA_FOLDER -> LocalUrls.MEDIA;
      case LOCATION -> LocalUrls.TOP;
      case STEERING -> LocalUrls.STEERING;
      default ->
          sibling != null
              ? LocalUrls.playlist(sibling)
              : urls.sideFile(
                  new LocalUrls.SideFile(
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

  private static long count(Call call, String parameter) {
    String value = call.exchange.parameter(parameter);
    return value != null && COUNT.matcher(value).matches() ? Long.parseLong(value) : -1;
  }
}
