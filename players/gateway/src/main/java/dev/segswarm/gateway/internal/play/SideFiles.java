package dev.segswarm.gateway.internal.play;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.manifest.internal.model.Reference;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.manifest.internal.model.Urls;
import dev.segswarm.player.internal.Fetched;
import dev.segswarm.player.internal.Hints;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.Session;
import dev.segswarm.storage.SegmentBytes;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Serves what only the origin may give: keys, initialization segments, the time and the like. */
final class SideFiles {
  private static final Pattern PLAYLIST = Pattern.compile("\\A\uFEFF?\\s*#EXTM3U");
  private static final Pattern ASSET_URI = Pattern.compile("(\"URI\"\\s*:\\s*\")([^\"]*)\"");
  private static final Pattern DIRECTIVE = Pattern.compile("_HLS_\\w+=[\\w%.~-]*");
  private static final int SNIFFED_BYTES = 256;

  private final Session session;
  private final LocalUrls urls;
  private final Streams streams;

  SideFiles(Session session, LocalUrls urls, Streams streams) {
    this.session = session;
    this.urls = urls;
    this.streams = streams;
  }

  void serve(Call call, LocalUrls.SideFile file) {
    Resource whole = Resource.of(file.url(), null);
    switch (file.kind()) {
      case INIT -> header(call, whole, file.ranged());
      case KEY -> fetch(call, RequestKind.KEY, whole, fetched -> send(call, 0, fetched));
      case TIME -> fetch(call, RequestKind.OTHER, whole, fetched -> sendTime(call, fetched));
      case REPORT -> redirectToStream(call, file.url());
      default -> other(call, file);
    }
  }

  /** An initialization segment or an index. With a range in the manifest, the player sends it. */
  void header(Call call, Resource resource, boolean ranged) {
    Span span = ranged ? wantedSpan(call) : null;
    Reply<Fetched> reply =
        call.then(fetched -> send(call, span == null ? 0 : span.offset(), fetched));
    call.await(session.fetcher().header(new Resource(resource.urls(), span), call.hints, reply));
  }

  private void other(Call call, LocalUrls.SideFile file) {
    Span span = file.ranged() ? wantedSpan(call) : null;
    if (span != null && span.length() < 0) {
      new Relay(call, span.offset()).start(session, Resource.of(file.url(), span));
    } else if (span != null) {
      Resource part = Resource.of(file.url(), span);
      fetch(call, RequestKind.SEGMENT, part, fetched -> send(call, span.offset(), fetched));
    } else if (Urls.extension(file.url()).equalsIgnoreCase(".m3u8")) {
      redirectToStream(call, file.url());
    } else {
      Resource whole = Resource.of(Hints.withParameters(file.url(), directives(call)), null);
      fetch(call, RequestKind.OTHER, whole, fetched -> sendOther(call, file.url(), fetched));
    }
  }

  /** An interstitial is a stream of its own, and an asset list names such streams. */
  private void sendOther(Call call, String url, Fetched fetched) {
    SegmentBytes body = fetched.body();
    String start = new String(body.slice(0, Math.min(body.size(), SNIFFED_BYTES)).toArray(), UTF_8);
    if (PLAYLIST.matcher(start).find()) {
      redirectToStream(call, url);
      return;
    }
    String json = start.contains("{") ? new String(body.toArray(), UTF_8) : "";
    if (json.contains("\"ASSETS\"")) {
      String list =
          ASSET_URI
              .matcher(json)
              .replaceAll(uri -> "$1" + asset(call, fetched.response().url(), uri.group(2)) + '"');
      call.exchange.reply(200, "application/json", list.getBytes(UTF_8));
    } else {
      send(call, 0, fetched);
    }
  }

  /** Players take an asset's URI to be absolute. */
  private String asset(Call call, String listUrl, String written) {
    String url = Urls.resolve(listUrl, written.replace("\\/", "/").replace("\\u0026", "&"));
    String local = urls.sideFile(new LocalUrls.SideFile(Reference.Kind.OTHER, false, url));
    return Matcher.quoteReplacement(
        Urls.isHttp(url) ? call.exchange.ownOrigin() + urls.folder() + local : written);
  }

  private void redirectToStream(Call call, String url) {
    String path = PlayRoute.pathOf(streams.name(session.source().linked(url)));
    String location = LocalUrls.rootFrom(call.exchange.path()) + path.substring(1);
    call.exchange
        .set("location", Hints.withParameters(location, directives(call)))
        .reply(307, "text/plain", new byte[0]);
  }

  private void fetch(Call call, RequestKind kind, Resource resource, Consumer<Fetched> then) {
    call.await(session.fetcher().fetch(kind, resource, call.hints, call.then(then)));
  }

  private static void sendTime(Call call, Fetched fetched) {
    String date = fetched.response().headers().get("date");
    if (date != null) {
      call.exchange.set("date", date);
    }
    send(call, 0, fetched);
  }

  private static void send(Call call, long base, Fetched fetched) {
    OriginResponse response = fetched.response();
    new Body(call, base, response.resourceLength()).send(fetched.body(), response.headers());
  }

  private static @Nullable Span wantedSpan(Call call) {
    WantedRange wanted = WantedRange.of(call.exchange);
    return wanted == null ? null : wanted.span();
  }

  /** The request's HLS delivery directives, which the player means for the origin. */
  private static String directives(Call call) {
    return Arrays.stream(call.exchange.query().split("&"))
        .filter(DIRECTIVE.asMatchPredicate())
        .collect(Collectors.joining("&"));
  }
}
