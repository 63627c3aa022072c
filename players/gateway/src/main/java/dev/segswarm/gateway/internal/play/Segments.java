package dev.segswarm.gateway.internal.play;

import dev.segswarm.manifest.internal.model.Located;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.player.internal.Hints;
import dev.segswarm.player.internal.OpenRendition;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.Session;
import org.jspecify.annotations.Nullable;

/** Serves a stream's media segments, from the store, peers or the origin. */
final class Segments {
  private final Session session;
  private final SideFiles sideFiles;

  Segments(Session session, SideFiles sideFiles) {
    this.session = session;
    this.sideFiles = sideFiles;
  }

  /** An HLS segment or part. Players guess no numbers, but our playlist may be the older one. */
  void numbered(Call call, OpenRendition rendition, long number, boolean part) {
    MediaSegment known = rendition.find(number, part);
    if (known != null) {
      read(call, rendition, known, part);
      return;
    }
    rendition.fresh(
        Hints.NONE,
        call.then(
            listing -> {
              MediaSegment segment = rendition.find(number, part);
              if (segment == null) {
                call.notFound(part ? "part" : "segment");
              } else {
                read(call, rendition, segment, part);
              }
            }));
  }

  /** What a path below the folder of DASH or Smooth Streaming media names. */
  void located(Call call, String path) {
    Located known = session.top().locate(path);
    if (known == null && session.top().live()) {
      session.fresh(Hints.NONE, call.then(top -> serve(call, top.locate(path))));
    } else {
      serve(call, known);
    }
  }

  private void serve(Call call, @Nullable Located located) {
    if (located == null) {
      call.notFound("segment");
      return;
    }
    OpenRendition rendition = session.rendition(located.rendition());
    if (located instanceof Located.Media media) {
      rendition.prepare(call.then(listing -> read(call, rendition, media.segment(), false)));
    } else if (located instanceof Located.Header header) {
      sideFiles.header(call, header.resource(), header.resource().range() != null);
      session.playbacks().expect(rendition);
    } else if (located instanceof Located.File file) {
      // Without its index a file is not shared, but it still plays.
      Runnable start = () -> new FileRead(call, session, rendition, file.resource()).start();
      rendition.prepare(Reply.of(listing -> call.run(start), failure -> call.run(start)));
      session.playbacks().expect(rendition);
    }
  }

  private void read(Call call, OpenRendition rendition, MediaSegment segment, boolean part) {
    Span span = segment.range();
    WantedRange wanted = WantedRange.of(call.exchange);
    if (span != null && (wanted == null || !wanted.liesIn(span))) {
      new FileRead(call, session, rendition, new Resource(segment.resource().urls(), null))
          .from(segment, part);
    } else {
      Body body = new Body(call, span == null ? 0 : span.offset(), -1);
      call.await(session.playbacks().read(rendition, segment, part, call.hints, body));
    }
  }
}
