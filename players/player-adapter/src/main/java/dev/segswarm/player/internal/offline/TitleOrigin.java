package dev.segswarm.player.internal.offline;

import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Origin;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.player.internal.offline.TitleRecord.File;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.internal.DiskThreads;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Answers from a title's files, and asks the network for what is missing or damaged. */
final class TitleOrigin implements Origin {
  private record Answer(OriginResponse head, SegmentBytes body) {}

  private final TitleFolder folder;
  private final String topUrl;
  private final Map<String, List<File>> files;
  private final DiskThreads readers;
  private final EventLoop loop;
  private final Origin network;

  TitleOrigin(
      TitleFolder folder, TitleRecord record, DiskThreads readers, EventLoop loop, Origin network) {
    this.folder = folder;
    this.topUrl = record.url();
    this.files = record.files().stream().collect(Collectors.groupingBy(File::url));
    this.readers = readers;
    this.loop = loop;
    this.network = network;
  }

  @Override
  public Cancellable fetch(OriginRequest request, OriginListener listener) {
    boolean top = request.url().equals(TitleFolder.SCHEME + folder.id());
    String url = top ? topUrl : request.url();
    Fetch fetch = new Fetch(request, url.equals(topUrl), listener);
    readers
        .submit(() -> read(files.getOrDefault(url, List.of()), request.range()))
        .whenComplete((answer, failure) -> loop.execute(() -> fetch.deliver(answer)));
    return fetch;
  }

  /** The threads are the storage's, and the network is the node's. */
  @Override
  public void close() {}

  /** Joins stored pieces of one resource into the range. Null if they do not cover it. */
  private @Nullable Answer read(List<File> pieces, @Nullable ByteRange range) throws IOException {
    long total = totalOf(pieces);
    long first = range == null ? 0 : range.first();
    long end = range == null || range.length() < 0 ? Long.MAX_VALUE : range.last() + 1;
    end = total < 0 ? end : Math.min(end, total);
    if (pieces.isEmpty() || (range != null && first >= end)) {
      return null;
    }
    List<SegmentBytes> parts = new ArrayList<>();
    for (long at = first; at < end; ) {
      File piece = holding(pieces, at);
      SegmentBytes bytes = piece == null ? null : folder.read(piece.key());
      if (piece == null || bytes == null || bytes.size() != piece.length()) {
        return null;
      }
      long to = Math.min(end, piece.first() + piece.length());
      parts.add(bytes.slice((int) (at - piece.first()), (int) (to - piece.first())));
      at = to;
    }
    File any = pieces.get(0);
    Map<String, String> headers =
        any.contentType().isEmpty() ? Map.of() : Map.of("content-type", any.contentType());
    return new Answer(
        new OriginResponse(any.responseUrl(), end - first, total, false, headers),
        SegmentBytes.concat(parts));
  }

  private boolean isPastTheEnd(OriginRequest request) {
    ByteRange range = request.range();
    long total = totalOf(files.getOrDefault(request.url(), List.of()));
    return range != null && total >= 0 && range.first() >= total;
  }

  private static long totalOf(List<File> pieces) {
    return pieces.stream().mapToLong(File::total).max().orElse(-1);
  }

  private static @Nullable File holding(List<File> pieces, long offset) {
    return pieces.stream()
        .filter(piece -> piece.first() <= offset && offset < piece.first() + piece.length())
        .findFirst()
        .orElse(null);
  }

  private final class Fetch implements Cancellable {
    private final OriginRequest request;
    private final boolean top;
    private final OriginListener listener;
    private Cancellable onward = NONE;
    private boolean cancelled;

    Fetch(OriginRequest request, boolean top, OriginListener listener) {
      this.request = request;
      this.top = top;
      this.listener = listener;
    }

    @Override
    public void cancel() {
      cancelled = true;
      onward.cancel();
    }

    void deliver(@Nullable Answer answer) {
      if (cancelled) {
        return;
      }
      if (answer != null) {
        listener.onResponse(answer.head);
        if (!cancelled && answer.body.size() > 0) {
          listener.onData(answer.body);
        }
        if (!cancelled) {
          listener.onComplete();
        }
      } else if (isPastTheEnd(request)) {
        String message = "the stored file ends before the bytes " + request.range();
        listener.onFailure(
            new LoadException(LoadException.Code.HTTP_STATUS, request.url(), 416, message, null));
      } else if (top) {
        // The origin's own manifest would name tracks that are not stored.
        String message =
            "the manifest of title %s is damaged; 'segswarm store offline:%<s' repairs it"
                .formatted(folder.id());
        listener.onFailure(new LoadException(LoadException.Code.STORAGE, request.url(), message));
      } else {
        onward =
            network.fetch(
                new OriginRequest(
                    request.kind(),
                    request.url(),
                    request.range(),
                    request.headers(),
                    topUrl,
                    request.firstByteTimeout(),
                    request.idleTimeout(),
                    request.maxBytes()),
                listener);
      }
    }
  }
}
