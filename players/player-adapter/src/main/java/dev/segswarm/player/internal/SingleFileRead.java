package dev.segswarm.player.internal;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.SegmentSink;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.storage.SegmentBytes;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * Serves any range of a file whose segments are ranges of it. Segments come as all segments do, and
 * the bytes around them from the origin, each only when the player has taken the one before.
 */
final class SingleFileRead {
  private static final int MAX_PLAIN_BYTES = 1 << 20;

  private final Answer answer;
  private final Session session;
  private final OpenRendition rendition;
  private final Resource file;
  private final WantedRange wanted;
  private SegmentList segments = SegmentList.empty();
  private boolean parts;
  private long position;
  private long end;

  SingleFileRead(Answer answer, Session session, OpenRendition rendition, Resource file) {
    this.answer = answer;
    this.session = session;
    this.rendition = rendition;
    this.file = file;
    wanted = Objects.requireNonNullElse(answer.range(), WantedRange.ALL);
  }

  /** For the file that holds a whole rendition. */
  void start() {
    Listing listing = rendition.listing();
    SegmentList listed = listing == null ? segments : listing.list(false, session.now());
    if (!listed.isEmpty() && isInFile(listed.get(0)) && isInFile(listed.get(listed.size() - 1))) {
      segments = listed;
    }
    int index = segments.indexOfByte(wanted.first());
    if (index >= 0 && wanted.liesIn(spanAt(index))) {
      Span last = spanAt(segments.size() - 1);
      RangeBody body = new RangeBody(answer, spanAt(index).offset(), last.offset() + last.length());
      answer.await(
          session.playbacks().read(rendition, segments.get(index), false, answer.hints(), body));
    } else {
      measure();
    }
  }

  /** For a file of which one segment is known to be a range. */
  void from(MediaSegment segment, boolean isPart) {
    segments = SegmentList.of(List.of(segment));
    parts = isPart;
    measure();
  }

  /** Asks the origin for the first bytes that lie in no segment, and so learns the file's size. */
  private void measure() {
    boolean plain = wanted.first() >= 0 && segments.indexOfByte(wanted.first()) < 0;
    Span span = plain ? plainFrom(wanted.first(), wanted.last()) : new Span(0, 1);
    Consumer<Fetched> begin =
        fetched -> {
          long total = fetched.response().resourceLength();
          if (total < 0) {
            total = Math.max(endOfSegments(), span.offset() + fetched.body().size());
          }
          position = wanted.firstOf(total);
          end = Math.min(wanted.last(), total - 1) + 1;
          long base = Math.min(position, total);
          RangeBody body = new RangeBody(answer, base, total);
          body.onStart(total - base, fetched.response().headers());
          if (answer.request().headOnly() || body.isOver()) {
            body.onComplete();
          } else {
            advance(body, plain ? fetched.body() : SegmentBytes.empty());
          }
        };
    Resource resource = new Resource(file.urls(), span);
    Listing listing = rendition.listing();
    // The file of a live stream may have grown since it was last measured.
    answer.await(
        listing != null && listing.live()
            ? session
                .fetcher()
                .fetch(RequestKind.SEGMENT, resource, answer.hints(), answer.then(begin))
            : session.fetcher().header(resource, answer.hints(), answer.then(begin)));
  }

  private void advance(RangeBody body, SegmentBytes bytes) {
    position += bytes.size();
    body.onData(bytes);
    proceed(body);
  }

  private void proceed(RangeBody body) {
    if (position >= end) {
      body.onComplete();
    } else {
      answer.whenDrained(() -> next(body));
    }
  }

  private void next(RangeBody body) {
    int index = segments.indexOfByte(position);
    if (index >= 0) {
      Piece piece = new Piece(body, position - spanAt(index).offset());
      answer.await(
          session.playbacks().read(rendition, segments.get(index), parts, answer.hints(), piece));
      return;
    }
    Consumer<Fetched> send =
        fetched -> {
          if (fetched.body().size() == 0) {
            endedEarly(body);
          } else {
            advance(body, fetched.body());
          }
        };
    Resource plain = new Resource(file.urls(), plainFrom(position, end - 1));
    answer.await(
        session.fetcher().fetch(RequestKind.SEGMENT, plain, answer.hints(), answer.then(send)));
  }

  /** The bytes from an offset up to the last that is wanted, or up to the next segment. */
  private Span plainFrom(long offset, long last) {
    long stop = Math.min(last, offset + MAX_PLAIN_BYTES - 1) + 1;
    int next = segments.indexAfterByte(offset);
    if (next < segments.size()) {
      stop = Math.min(stop, spanAt(next).offset());
    }
    return new Span(offset, stop - offset);
  }

  private void endedEarly(RangeBody body) {
    String message = "the origin's file is shorter than its index says";
    body.onFailure(new LoadException(LoadException.Code.NETWORK, file.url(), message));
  }

  private long endOfSegments() {
    Span last = segments.isEmpty() ? new Span(0, 0) : spanAt(segments.size() - 1);
    return last.offset() + last.length();
  }

  private Span spanAt(int index) {
    return Objects.requireNonNullElse(segments.get(index).range(), new Span(0, -1));
  }

  private boolean isInFile(MediaSegment segment) {
    return segment.range() != null
        && Urls.withoutQuery(segment.url()).equals(Urls.withoutQuery(file.url()));
  }

  /** One segment's share of the response. */
  private final class Piece implements SegmentSink {
    private final RangeBody body;
    private final long before = position;
    private long skip;

    Piece(RangeBody body, long skip) {
      this.body = body;
      this.skip = skip;
    }

    @Override
    public void onStart(long size, Map<String, String> originHeaders) {
      // The response has begun.
    }

    @Override
    public void onData(SegmentBytes data) {
      int skipped = (int) Math.min(skip, data.size());
      skip -= skipped;
      position += data.size() - skipped;
      body.onData(data.slice(skipped, data.size()));
    }

    @Override
    public void onComplete() {
      if (position == before) {
        endedEarly(body);
      } else {
        proceed(body);
      }
    }

    @Override
    public void onFailure(LoadException failure) {
      body.onFailure(failure);
    }
  }
}
