package dev.segswarm.gateway.internal.play;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.gateway.internal.http.Exchange;
import dev.segswarm.manifest.internal.model.Reference;
import dev.segswarm.player.internal.Fetched;
import dev.segswarm.player.internal.Hints;
import dev.segswarm.player.internal.QueryStrings;
import dev.segswarm.player.internal.RequestTarget;
import dev.segswarm.storage.SegmentBytes;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Gives local URLs to the streams that a stream links to: interstitials, and lists of them. */
final class LinkedStreams {
  private static final Pattern PLAYLIST = Pattern.compile("\\A\uFEFF?\\s*#EXTM3U");
  private static final Pattern ASSET_URI = Pattern.compile("(\"URI\"\\s*:\\s*\")([^\"]*)\"");
  private static final int SNIFFED_BYTES = 256;

  private final LocalUrls urls;
  private final Function<String, String> naming;

  /** The function gives the local name of the stream at a URL. */
  LinkedStreams(LocalUrls urls, Function<String, String> naming) {
    this.urls = urls;
    this.naming = naming;
  }

  /** Whether a file is known to be another stream's playlist, without fetching it. */
  static boolean isPlaylist(RequestTarget.OriginFile file) {
    return switch (file.kind()) {
      case REPORT -> true;
      case INIT, KEY, TIME -> false;
      default -> !file.ranged() && Urls.extension(file.url()).equalsIgnoreCase(".m3u8");
    };
  }

  /** Sends the player on to the stream at a URL. */
  void redirect(Exchange exchange, String url) {
    String path = LocalUrls.topOf(naming.apply(url));
    String location = LocalUrls.rootFrom(exchange.path()) + path.substring(1);
    exchange
        .set("location", Hints.withParameters(location, QueryStrings.directives(exchange.target())))
        .reply(307, "text/plain", new byte[0]);
  }

  /** Answers and returns true if a fetched file turns out to be a playlist or an asset list. */
  boolean answerIfItNamesStreams(Exchange exchange, String url, Fetched file) {
    SegmentBytes body = file.body();
    String start = new String(body.slice(0, Math.min(body.size(), SNIFFED_BYTES)).toArray(), UTF_8);
    if (PLAYLIST.matcher(start).find()) {
      redirect(exchange, url);
      return true;
    }
    String json = start.contains("{") ? new String(body.toArray(), UTF_8) : "";
    if (!json.contains("\"ASSETS\"")) {
      return false;
    }
    String list =
        ASSET_URI
            .matcher(json)
            .replaceAll(uri -> "$1" + asset(exchange, file.response().url(), uri.group(2)) + '"');
    exchange.reply(200, "application/json", list.getBytes(UTF_8));
    return true;
  }

  /** Players take an asset's URI to be absolute. */
  private String asset(Exchange exchange, String listUrl, String written) {
    String url = Urls.resolve(listUrl, written.replace("\\/", "/").replace("\\u0026", "&"));
    String local = urls.originFile(new RequestTarget.OriginFile(Reference.Kind.OTHER, false, url));
    return Matcher.quoteReplacement(
        Urls.isHttp(url) ? exchange.ownRoot() + urls.folder() + local : written);
  }
}
