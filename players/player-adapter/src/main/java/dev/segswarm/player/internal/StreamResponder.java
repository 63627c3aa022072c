package dev.segswarm.player.internal;

import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.manifest.internal.model.Located;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestKind;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.TrackType;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * Answers players' requests for one stream: manifests from its session, segments from the store,
 * peers or the origin, and all else from the origin. The sink may be called before {@code answer}
 * returns, and is never called after a cancel.
 */
public final class StreamResponder {
  private final Session session;
  private final QualityLimit limit;
  private final OriginUrlLookup lookup;
  private final ManifestAnswers manifests;
  private final FileAnswers files;
  private final SegmentAnswers segments;

  /** Nothing is fetched until something is asked of it. */
  public StreamResponder(Engine engine, Source source) {
    this(engine, source, QualityLimit.NONE);
  }

  /** The same, with manifests that name no quality over a limit. */
  public StreamResponder(Engine engine, Source source, QualityLimit limit) {
    this(engine, source, limit, SessionListener.NONE);
  }

  /** The same, for a caller that wants the session's news. */
  public StreamResponder(
      Engine engine, Source source, QualityLimit limit, SessionListener listener) {
    this.limit = limit;
    session = new Session(engine, source, TrackOptions.Role.VIEWER, listener);
    lookup = new OriginUrlLookup(session);
    manifests = new ManifestAnswers(session, lookup, limit);
    files = new FileAnswers(session.fetcher());
    segments = new SegmentAnswers(session, files);
  }

  /** The open stream, by which to read its state, report a playhead, or close it. */
  public Session session() {
    return session;
  }

  /** Reads the manifests, and joins the swarms that a player is most likely to begin in. */
  public void warmUp() {
    session.open(Reply.of(this::warmUp, failure -> {}));
  }

  /**
   * Answers a request for one of the origin's own URLs. Manifests keep their URLs. What no manifest
   * names is passed on from the origin, and is not shared.
   */
  public Cancellable answer(PlayerRequest request, ResponseSink sink) {
    return answer(request, Cmcd.hintsOf(request, false), sink);
  }

  /** The same for a caller that knows the player better than its request tells. */
  public Cancellable answer(PlayerRequest request, Hints hints, ResponseSink sink) {
    Answer answer = new Answer(session.loop(), request, hints, ResponseRewriter.NONE, sink);
    String url = QueryStrings.without(QueryStrings.without(request.url(), "CMCD="), "_HLS_");
    answer.run(
        () -> {
          if (lookup.isTop(url)) {
            manifests.top(answer);
          } else {
            session.open(orPassOn(answer, () -> serveOriginUrl(answer, url, true)));
          }
        });
    return answer;
  }

  /** Answers a request for a URL that a rewriter has made, and whose meaning the caller knows. */
  public Cancellable answer(
      PlayerRequest request, RequestTarget target, ResponseRewriter rewriter, ResponseSink sink) {
    Hints hints = Cmcd.hintsOf(request, rewriter != ResponseRewriter.NONE);
    Answer answer = new Answer(session.loop(), request, hints, rewriter, sink);
    answer.run(
        () -> {
          if (target instanceof RequestTarget.TopManifest) {
            manifests.top(answer);
          } else {
            session.open(answer.then(top -> serve(answer, target)));
          }
        });
    return answer;
  }

  private void warmUp(Manifest top) {
    List<Rendition> among = Choice.at(top, Choice.startOf(top, session.now()));
    Rendition main = Choice.preferred(limit.within(Choice.mains(among)));
    if (main != null) {
      session.rendition(main).warmUp();
      Rendition sound = Choice.preferred(Choice.beside(main, TrackType.AUDIO, among));
      if (sound != null && main.type() == TrackType.VIDEO) {
        session.rendition(sound).warmUp();
      }
    }
  }

  private void serveOriginUrl(Answer answer, String url, boolean mayRefresh) {
    WantedRange range = Objects.requireNonNullElse(answer.range(), WantedRange.ALL);
    boolean hls = session.top().kind().isHls();
    RequestTarget target = hls ? lookup.inHls(url, range) : null;
    Located located = hls ? null : lookup.inTop(url, range.first());
    if (target != null) {
      serve(answer, target);
    } else if (located != null) {
      segments.serve(answer, located);
    } else if (lookup.isTop(url)) {
      manifests.top(answer);
    } else if (mayRefresh && !hls && session.top().live()) {
      // Live players also learn of new segments from boxes inside the media.
      session.fresh(Hints.NONE, orPassOn(answer, () -> serveOriginUrl(answer, url, false)));
    } else {
      passOn(answer);
    }
  }

  /** Takes a step once the top manifest is read. If it cannot be, the origin may still answer. */
  private Reply<Manifest> orPassOn(Answer answer, Runnable step) {
    return Reply.of(top -> answer.run(step), failure -> answer.run(() -> passOn(answer)));
  }

  private void passOn(Answer answer) {
    String url = QueryStrings.without(answer.request().url(), "CMCD=");
    if (session.isClosed()) {
      answer.fail(Failures.closed(url));
    } else if (answer.hints().caller() == Hints.Caller.IN_PAGE) {
      answer.notFound("segment");
    } else {
      OriginRelay.start(session.fetcher(), answer, RequestKind.OTHER, url);
    }
  }

  private void serve(Answer answer, RequestTarget target) {
    if (target instanceof RequestTarget.HlsSegment segment) {
      inHls(
          answer,
          segment.renditionId(),
          rendition -> segments.numbered(answer, rendition, segment, true));
    } else if (target instanceof RequestTarget.Playlist playlist) {
      inHls(answer, playlist.renditionId(), rendition -> manifests.playlist(answer, rendition));
    } else if (target instanceof RequestTarget.MediaPath media) {
      segments.located(answer, media);
    } else if (target instanceof RequestTarget.OriginFile file) {
      files.serve(answer, file);
    }
  }

  /**
   * A copy on another pathway is served as its original, so that their viewers share one swarm. One
   * that merely has the same attributes may hold other media, and is served as itself.
   */
  private void inHls(Answer answer, String id, Consumer<OpenRendition> then) {
    Manifest top = session.top();
    OpenRendition named = top.kind().isHls() ? session.rendition(id) : null;
    String original = named == null ? null : Choice.originalOf(named.declared());
    OpenRendition rendition =
        original != null && Choice.hasPathways(top) ? session.rendition(original) : named;
    if (rendition == null
        || (top.kind() == ManifestKind.HLS_MASTER && rendition.declared().playlist() == null)) {
      answer.notFound("playlist");
    } else {
      then.accept(rendition);
    }
  }
}
