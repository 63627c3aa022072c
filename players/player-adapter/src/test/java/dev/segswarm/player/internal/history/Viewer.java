package dev.segswarm.player.internal.history;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.sim.VirtualLoop;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.player.internal.Edition;
import dev.segswarm.player.internal.PlayerRequest;
import dev.segswarm.player.internal.QualityLimit;
import dev.segswarm.player.internal.RequestTarget;
import dev.segswarm.player.internal.ResponseRewriter;
import dev.segswarm.player.internal.ResponseSink;
import dev.segswarm.player.internal.SessionListener;
import dev.segswarm.player.internal.Source;
import dev.segswarm.player.internal.StreamResponder;
import dev.segswarm.storage.SegmentBytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Asks for a {@link ChangingOrigin}'s stream as the gateway does for a player: by local names. */
final class Viewer {
  private static final Pattern MADE = Pattern.compile("made (-?\\d+)");
  private static final Pattern SEQUENCE = Pattern.compile("MEDIA-SEQUENCE:(\\d+)");
  private static final Pattern TEMPLATE =
      Pattern.compile("startNumber='(\\d+)' media='([^']*)'.* r='(\\d+)'");

  /** A segment in a manifest that the origin made at some time, under both its names. */
  record Entry(RequestTarget target, String url, long made) {
    @Override
    public String toString() {
      return url.substring(ChangingOrigin.ROOT.length()) + " of second " + made / 1_000_000_000;
    }
  }

  private final VirtualLoop loop;
  private final StreamResponder responder;
  private @Nullable Manifest sent;
  private Edition edition = new Edition(0, 0);

  Viewer(VirtualLoop loop, SwarmNode node, String url, Consumer<String> onLoaded)
      throws LoadException {
    this.loop = loop;
    Engine engine = node.unwrap(Engine.class);
    SessionListener listener =
        new SessionListener() {
          @Override
          public void onLoaderEvent(LoaderEvent event) {
            if (event instanceof LoaderEvent.SegmentLoaded loaded) {
              onLoaded.accept(loaded.segment().url());
            }
          }
        };
    responder =
        new StreamResponder(engine, Source.onWeb(engine, url, null), QualityLimit.NONE, listener);
  }

  /** The id that the top manifest now gives the variant with a bitrate; null if it fails. */
  @Nullable String variant(int rate) {
    Manifest top = manifest(new RequestTarget.TopManifest());
    return top == null
        ? null
        : top.renditions().stream()
            .filter(each -> each.traits().bitrate() == rate)
            .map(Rendition::id)
            .findFirst()
            .orElseThrow();
  }

  /** Reads the variant's segments out of the origin's own text. None if the manifest fails. */
  List<Entry> entries(String variant, int rate, boolean hls) {
    Manifest manifest =
        manifest(hls ? new RequestTarget.Playlist(variant) : new RequestTarget.TopManifest());
    List<Entry> entries = new ArrayList<>();
    if (manifest == null) {
      return entries;
    }
    String text = new String(manifest.bytes(), UTF_8);
    long made = Long.parseLong(find(MADE, text).group(1));
    String folder = ChangingOrigin.ROOT + rate + "/";
    if (hls) {
      long number = Long.parseLong(find(SEQUENCE, text).group(1));
      for (String uri : text.lines().filter(line -> !line.startsWith("#")).toList()) {
        entries.add(
            new Entry(
                new RequestTarget.HlsSegment(variant, number++, false, edition.ofSegments()),
                folder + uri,
                made));
      }
      return entries;
    }
    Matcher template = find(TEMPLATE, text);
    for (int i = 0; i <= Integer.parseInt(template.group(3)); i++) {
      String number = String.valueOf(Integer.parseInt(template.group(1)) + i);
      String url =
          template
              .group(2)
              .replace("$Bandwidth$/", folder)
              .replace("$Number$", number)
              .replace("&amp;", "&");
      entries.add(
          new Entry(
              new RequestTarget.MediaPath(variant + "/n" + number, edition.ofSegments()),
              url,
              made));
    }
    return entries;
  }

  /** Null if the request fails. */
  @Nullable SegmentBytes get(RequestTarget target) {
    Response response = new Response();
    ResponseRewriter rewriter =
        (manifest, id, as) -> {
          sent = manifest;
          edition = as;
          return manifest.bytes();
        };
    responder.answer(
        new PlayerRequest("/local", false, Map.of(), Map.of()), target, rewriter, response);
    assertThat(loop.runUntil(() -> response.over, Duration.ofMinutes(1)))
        .as("an answer to %s", target)
        .isTrue();
    return response.failed ? null : SegmentBytes.concat(response.runs);
  }

  void close() {
    responder.session().close();
  }

  private @Nullable Manifest manifest(RequestTarget target) {
    return get(target) == null ? null : sent;
  }

  private static Matcher find(Pattern pattern, String text) {
    Matcher matcher = pattern.matcher(text);
    assertThat(matcher.find()).as("%s in %s", pattern, text).isTrue();
    return matcher;
  }

  private static final class Response implements ResponseSink {
    final List<SegmentBytes> runs = new ArrayList<>();
    boolean over;
    boolean failed;

    @Override
    public void onHead(int status, String url, Map<String, String> headers, long length) {
      failed = status != 200;
    }

    @Override
    public void onData(SegmentBytes data) {
      runs.add(data);
    }

    @Override
    public void onComplete() {
      over = true;
    }

    @Override
    public void onFailure(int status, LoadException failure) {
      failed = true;
      over = true;
    }

    @Override
    public void onFault(RuntimeException fault) {
      throw fault;
    }
  }
}
