package dev.segswarm.player.internal;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.storage.SegmentBytes;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The response to one request while it is being given, and the work that it waits for. */
final class Answer implements Cancellable {
  /** What the origin says to the player about a response: CMSD, and how long a cache held it. */
  private static final List<String> PASSED_BACK = List.of("cmsd-static", "cmsd-dynamic", "age");

  private final EventLoop loop;
  private final PlayerRequest request;
  private final Hints hints;
  private final ResponseRewriter rewriter;
  private final ResponseSink sink;
  private final Map<String, String> headers = new LinkedHashMap<>();
  private String url;
  private Cancellable work = NONE;
  private boolean over;

  Answer(
      EventLoop loop,
      PlayerRequest request,
      Hints hints,
      ResponseRewriter rewriter,
      ResponseSink sink) {
    this.loop = loop;
    this.request = request;
    this.rewriter = rewriter;
    this.sink = sink;
    this.hints = hints;
    url = request.url();
  }

  PlayerRequest request() {
    return request;
  }

  Hints hints() {
    return hints;
  }

  ResponseRewriter rewriter() {
    return rewriter;
  }

  /** Null if the whole resource is wanted. */
  @Nullable WantedRange range() {
    return WantedRange.parse(request.header("range"));
  }

  /** The same as a span; also null for a range that counts from the end. */
  @Nullable Span span() {
    WantedRange wanted = range();
    return wanted == null ? null : wanted.span();
  }

  /** Takes a step, unless the response is over. A fault in it fails this request alone. */
  void run(Runnable step) {
    try {
      if (!over) {
        step.run();
      }
    } catch (RuntimeException fault) {
      finish(() -> sink.onFault(fault));
    }
  }

  /** A reply that goes on with the request, or fails it. */
  <T> Reply<T> then(Consumer<T> step) {
    return Reply.of(value -> run(() -> step.accept(value)), this::fail);
  }

  /** Takes a step once the player has taken the bytes so far. */
  void whenDrained(Runnable step) {
    sink.whenDrained(() -> loop.execute(() -> run(step)));
  }

  /** Has the work cancelled if the player leaves. */
  void await(Cancellable next) {
    work = next;
  }

  void set(String header, String value) {
    headers.put(header, value);
  }

  void passBack(Map<String, String> originHeaders) {
    PASSED_BACK.forEach(name -> passBack(originHeaders, name));
  }

  void passBack(Map<String, String> originHeaders, String name) {
    String value = originHeaders.get(name);
    if (value != null) {
      set(name, value);
    }
  }

  /** Names the URL that the body came from, after redirects. */
  void cameFrom(String finalUrl) {
    url = finalUrl;
  }

  /** The length is -1 if it is not known. */
  void begin(int status, String contentType, long length) {
    if (!over) {
      set("content-type", contentType);
      sink.onHead(status, url, headers, length);
    }
  }

  void write(SegmentBytes data) {
    if (!over && !request.headOnly()) {
      sink.onData(data);
    }
  }

  void end() {
    finish(sink::onComplete);
  }

  /** Gives the whole response. The array must not change afterwards. */
  void reply(int status, String contentType, byte[] body) {
    begin(status, contentType, body.length);
    write(SegmentBytes.wrap(body));
    end();
  }

  void notFound(String what) {
    fail(Failures.notListed(request.url(), "such " + what));
  }

  void fail(LoadException failure) {
    finish(() -> sink.onFailure(Failures.statusOf(failure), failure));
  }

  @Override
  public void cancel() {
    over = true;
    work.cancel();
  }

  private void finish(Runnable lastCall) {
    if (!over) {
      over = true;
      lastCall.run();
    }
  }
}
