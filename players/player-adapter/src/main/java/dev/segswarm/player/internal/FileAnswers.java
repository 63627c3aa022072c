package dev.segswarm.player.internal;

import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Span;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Serves what only the origin may give: keys, initialization segments, the time and the like. */
final class FileAnswers {
  private final Fetcher fetcher;

  FileAnswers(Fetcher fetcher) {
    this.fetcher = fetcher;
  }

  void serve(Answer answer, RequestTarget.OriginFile file) {
    Resource whole = Resource.of(file.url(), null);
    switch (file.kind()) {
      case INIT -> header(answer, whole, file.ranged());
      case KEY -> fetch(answer, RequestKind.KEY, whole, fetched -> send(answer, 0, fetched));
      case TIME -> fetch(answer, RequestKind.OTHER, whole, fetched -> sendTime(answer, fetched));
      default -> other(answer, file.url(), file.ranged() ? answer.span() : null);
    }
  }

  /** An initialization segment or an index. With a range in the manifest, the player sends it. */
  void header(Answer answer, Resource resource, boolean ranged) {
    Span span = ranged ? answer.span() : null;
    Reply<Fetched> reply =
        answer.then(fetched -> send(answer, span == null ? 0 : span.offset(), fetched));
    answer.await(fetcher.header(new Resource(resource.urls(), span), answer.hints(), reply));
  }

  private void other(Answer answer, String url, @Nullable Span span) {
    if (span == null) {
      String directed = Hints.withParameters(url, QueryStrings.directives(answer.request().url()));
      Consumer<Fetched> offer =
          fetched -> {
            if (!answer.rewriter().answersInstead(url, fetched)) {
              send(answer, 0, fetched);
            }
          };
      fetch(answer, RequestKind.OTHER, Resource.of(directed, null), offer);
    } else if (span.length() < 0) {
      OriginRelay.start(fetcher, answer, RequestKind.SEGMENT, url);
    } else {
      Resource part = Resource.of(url, span);
      fetch(answer, RequestKind.SEGMENT, part, fetched -> send(answer, span.offset(), fetched));
    }
  }

  private void fetch(Answer answer, RequestKind kind, Resource resource, Consumer<Fetched> then) {
    answer.await(fetcher.fetch(kind, resource, answer.hints(), answer.then(then)));
  }

  private static void sendTime(Answer answer, Fetched fetched) {
    answer.passBack(fetched.response().headers(), "date");
    send(answer, 0, fetched);
  }

  private static void send(Answer answer, long base, Fetched fetched) {
    OriginResponse response = fetched.response();
    new RangeBody(answer, base, response.resourceLength()).send(fetched.body(), response.headers());
  }
}
