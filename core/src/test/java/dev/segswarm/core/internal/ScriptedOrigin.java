package dev.segswarm.core.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.sim.VirtualLoop;
import dev.segswarm.storage.SegmentBytes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** An origin on virtual time that gives its answers in turn, and the last one for ever. */
public final class ScriptedOrigin implements Origin {
  public final List<OriginRequest> requests = new ArrayList<>();
  public final List<Long> millis = new ArrayList<>();

  private final VirtualLoop loop;
  private final Deque<Consumer<OriginListener>> answers = new ArrayDeque<>();

  public ScriptedOrigin(VirtualLoop loop) {
    this.loop = loop;
  }

  public ScriptedOrigin body(String text) {
    answers.add(begin(text).andThen(OriginListener::onComplete));
    return this;
  }

  public ScriptedOrigin status(int status) {
    var failure = new LoadException(LoadException.Code.HTTP_STATUS, "u", status, "refused", null);
    answers.add(listener -> listener.onFailure(failure));
    return this;
  }

  ScriptedOrigin unfinished(String text) {
    answers.add(begin(text));
    return this;
  }

  @Override
  public Cancellable fetch(OriginRequest request, OriginListener listener) {
    requests.add(request);
    millis.add(loop.nanoTime() / 1_000_000);
    Consumer<OriginListener> answer = answers.size() > 1 ? answers.remove() : answers.element();
    return loop.schedule(0, () -> answer.accept(listener));
  }

  @Override
  public void close() {}

  private static Consumer<OriginListener> begin(String text) {
    return listener -> {
      listener.onResponse(new OriginResponse("u", -1, -1, false, Map.of()));
      text.lines().forEach(line -> listener.onData(SegmentBytes.wrap(line.getBytes(UTF_8))));
    };
  }
}
