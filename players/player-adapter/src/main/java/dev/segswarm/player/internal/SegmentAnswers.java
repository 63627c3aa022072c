package dev.segswarm.player.internal;

import dev.segswarm.core.RequestKind;
import dev.segswarm.manifest.internal.model.Located;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.player.internal.history.Editions;
import dev.segswarm.player.internal.history.SegmentHistory;
import org.jspecify.annotations.Nullable;

/** Serves a stream's media segments, from the store, peers or the origin. */
final class SegmentAnswers {
  private final Session session;
  private final FileAnswers files;

  SegmentAnswers(Session session, FileAnswers files) {
    this.session = session;
    this.files = files;
  }

  /** An HLS segment or part. If it is not listed, the player may have read a newer playlist. */
  void numbered(
      Answer answer, OpenRendition rendition, RequestTarget.HlsSegment target, boolean mayRefresh) {
    boolean part = target.part();
    Editions editions = rendition.history(part).editions();
    Editions.Past past = editions.of(target.edition());
    boolean lost = editions.isLost(target.edition());
    MediaSegment known =
        lost
            ? null
            : past != null ? past.find(target.number()) : rendition.find(target.number(), part);
    if (known != null) {
      read(answer, rendition, known, part);
    } else if (mayRefresh && !lost && past == null) {
      rendition.fresh(
          Hints.NONE, answer.then(listing -> numbered(answer, rendition, target, false)));
    } else {
      answer.notFound(part ? "part" : "segment");
    }
  }

  /** What a path below the folder of DASH or Smooth Streaming media names. */
  void located(Answer answer, RequestTarget.MediaPath target) {
    String path = target.path();
    Editions.Past past = session.editions().of(target.edition());
    Located then = past == null ? null : past.manifest().locate(path);
    Located known = session.top().locate(path);
    if (session.editions().isLost(target.edition())) {
      answer.notFound("segment");
    } else if (then != null && known != null) {
      SegmentHistory history = session.rendition(known.rendition()).history(false);
      history.whenSettled(
          () -> answer.run(() -> serveAsSent(answer, then, session.top().locate(path), history)));
    } else if (then != null) {
      relay(answer, then);
    } else if (known == null && session.top().live()) {
      session.fresh(Hints.NONE, answer.then(top -> serve(answer, top.locate(path))));
    } else {
      serve(answer, known);
    }
  }

  void serve(Answer answer, @Nullable Located located) {
    if (located == null) {
      answer.notFound("segment");
      return;
    }
    OpenRendition rendition = session.rendition(located.rendition());
    if (located instanceof Located.Media media) {
      rendition.prepare(answer.then(listing -> read(answer, rendition, media.segment(), false)));
    } else if (located instanceof Located.Header header) {
      files.header(answer, header.resource(), header.resource().range() != null);
      session.playbacks().expect(rendition);
    } else if (located instanceof Located.File file) {
      // Without its index a file is not shared, but it still plays.
      Runnable start =
          () -> new SingleFileRead(answer, session, rendition, file.resource()).start();
      rendition.prepareBriefly(() -> answer.run(start));
      session.playbacks().expect(rendition);
    }
  }

  /** Serves a path of an earlier manifest as shared only if it still names the same file. */
  private void serveAsSent(
      Answer answer, Located then, @Nullable Located now, SegmentHistory history) {
    if (now != null && history.areSame(then.resource(), now.resource(), false)) {
      serve(answer, now);
    } else {
      relay(answer, then);
    }
  }

  private void relay(Answer answer, Located located) {
    OriginRelay.start(session.fetcher(), answer, RequestKind.SEGMENT, located.resource().url());
  }

  private void read(Answer answer, OpenRendition rendition, MediaSegment segment, boolean part) {
    Span span = segment.range();
    WantedRange wanted = answer.range();
    Source.StoredNames stored = session.source().storedNames();
    if (stored != null && stored.lacks().test(rendition.declared().id(), segment.number())) {
      answer.notFound("such segment, as its origin had none when it was stored");
    } else if (span != null && (wanted == null || !wanted.liesIn(span))) {
      new SingleFileRead(answer, session, rendition, new Resource(segment.resource().urls(), null))
          .from(segment, part);
    } else {
      RangeBody body = new RangeBody(answer, span == null ? 0 : span.offset(), -1);
      answer.await(session.playbacks().read(rendition, segment, part, answer.hints(), body));
    }
  }
}
