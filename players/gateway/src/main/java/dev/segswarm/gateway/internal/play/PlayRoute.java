package dev.segswarm.gateway.internal.play;

import dev.segswarm.common.internal.AllowedHost;
import dev.segswarm.common.internal.AllowedOrigins;
import dev.segswarm.common.internal.HttpUrls;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.gateway.internal.http.Exchange;
import dev.segswarm.gateway.internal.http.Route;
import dev.segswarm.player.internal.JvmSources;
import java.net.URI;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the stream that a request is for, and takes the request to the loop. Any thread. */
public final class PlayRoute implements Route {
  public static final String PLAY = "/play";

  /** Some players choose their parser by the URL alone. */
  private static final Set<String> ENTRANCES =
      Set.of(PLAY, PLAY + ".m3u8", PLAY + ".mpd", PLAY + ".ism/Manifest");

  private static final Pattern UNESCAPED_URL = Pattern.compile("(?i)(?:^|&)url=(https?://.*)");
  private static final Pattern PLAYERS_OWN = Pattern.compile("&(?:_HLS_\\w+|CMCD)=[^&]*");

  private final Engine engine;
  private final Streams streams;
  private final PageAccess pages;
  private final List<AllowedHost> allowed;

  public PlayRoute(
      Engine engine, Streams streams, List<AllowedHost> allowed, AllowedOrigins sites) {
    this.pages = new PageAccess(sites);
    this.engine = engine;
    this.streams = streams;
    this.allowed = allowed;
  }

  /** The path of a stream's top manifest. */
  public static String pathOf(String stream) {
    return LocalUrls.topOf(stream);
  }

  @Override
  public boolean take(Exchange exchange) {
    String path = exchange.path();
    if (!isOurs(path)) {
      return false;
    }
    if (pages.admit(exchange)) {
      PlayerExchange player = new PlayerExchange(exchange, engine.loop());
      if (ENTRANCES.contains(path)) {
        enter(player);
      } else {
        String[] parts = path.substring(LocalUrls.STREAMS.length()).split("/", 2);
        pass(player, parts[0], parts[1]);
      }
    }
    return true;
  }

  @Override
  public boolean takePreflight(Exchange exchange) {
    boolean ours = isOurs(exchange.path());
    if (ours) {
      pages.answerPreflight(exchange);
    }
    return ours;
  }

  private static boolean isOurs(String path) {
    return ENTRANCES.contains(path)
        || (path.startsWith(LocalUrls.STREAMS)
            && path.indexOf('/', LocalUrls.STREAMS.length()) > 0);
  }

  private void enter(PlayerExchange player) {
    String url = urlIn(player.http());
    if (url == null) {
      pass(player, Streams.MAIN, LocalUrls.TOP);
      return;
    }
    try {
      URI parsed = HttpUrls.parse(url);
      if (allowed.stream().anyMatch(host -> host.covers(parsed))) {
        pass(player, streams.name(JvmSources.of(engine, url, null)), LocalUrls.TOP);
      } else {
        player.http().fail(403, "streams from " + HttpUrls.host(parsed) + " need --allow");
      }
    } catch (IllegalArgumentException noUrl) {
      player.fail(
          new LoadException(LoadException.Code.REFUSED, url, String.valueOf(noUrl.getMessage())));
    } catch (LoadException refused) {
      player.fail(refused);
    }
  }

  /** People paste URLs without escaping them, and then all that follows belongs to the URL. */
  private static @Nullable String urlIn(Exchange exchange) {
    Matcher pasted = UNESCAPED_URL.matcher(exchange.query());
    return pasted.find()
        ? PLAYERS_OWN.matcher(pasted.group(1)).replaceAll("")
        : exchange.parameter("url");
  }

  private void pass(PlayerExchange player, String name, String path) {
    player.onLoop(
        () -> {
          ServedStream stream = streams.use(name);
          if (stream != null) {
            stream.serve(player, path);
          } else if (name.equals(Streams.MAIN)) {
            player.http().fail(404, "this gateway has no stream of its own; ask for /play?url=");
          } else {
            player.http().fail(404, "no such stream is open; ask for /play again");
          }
        });
  }
}
