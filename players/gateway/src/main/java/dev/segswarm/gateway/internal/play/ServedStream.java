package dev.segswarm.gateway.internal.play;

import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.gateway.internal.http.Exchange;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.player.internal.Edition;
import dev.segswarm.player.internal.Fetched;
import dev.segswarm.player.internal.QualityLimit;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.RequestTarget;
import dev.segswarm.player.internal.ResponseRewriter;
import dev.segswarm.player.internal.Session;
import dev.segswarm.player.internal.Source;
import dev.segswarm.player.internal.StreamResponder;
import java.util.function.Function;

/** One stream's folder in the gateway. It says what a path means, and the adapter answers. */
final class ServedStream {
  private final StreamResponder responder;
  private final LocalUrls urls;
  private final LocalManifests manifests;
  private final LinkedStreams linked;
  private long usedAt;

  ServedStream(
      Engine engine,
      Source source,
      QualityLimit limit,
      LocalUrls urls,
      Function<Source, String> naming) {
    this.urls = urls;
    responder = new StreamResponder(engine, source, limit);
    responder.session().meter().setKind(ViewerReport.Kind.GATEWAY);
    manifests = new LocalManifests(responder.session(), urls);
    linked = new LinkedStreams(urls, url -> naming.apply(source.linked(url)));
  }

  Session session() {
    return responder.session();
  }

  /** When a player last asked for something, on the loop's clock. */
  long usedAt() {
    return usedAt;
  }

  void markUsed(long now) {
    usedAt = now;
  }

  void warmUp() {
    responder.warmUp();
  }

  /** Answers a request for a path in the folder. */
  void serve(PlayerExchange player, String path) {
    Exchange http = player.http();
    RequestTarget target = urls.targetAt(path, http.parameter(LocalUrls.EDITION));
    if (target instanceof RequestTarget.OriginFile file && LinkedStreams.isPlaylist(file)) {
      linked.redirect(http, file.url());
    } else if (target != null) {
      player.cancelIfAbandoned(responder.answer(player.request(), target, rewriter(http), player));
    } else if (path.equals(LocalUrls.STEERING)) {
      session().open(Reply.of(top -> LocalManifests.steer(http, top), player::fail));
    } else {
      http.fail(404, "the stream has no such file");
    }
  }

  private ResponseRewriter rewriter(Exchange http) {
    return new ResponseRewriter() {
      @Override
      public byte[] rewrite(Manifest manifest, String renditionId, Edition edition) {
        return manifests.rewrite(http, manifest, renditionId, edition);
      }

      @Override
      public boolean answersInstead(String url, Fetched file) {
        return linked.answerIfItNamesStreams(http, url, file);
      }
    };
  }
}
