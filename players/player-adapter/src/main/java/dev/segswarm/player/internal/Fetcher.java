package dev.segswarm.player.internal;

import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.RetryPolicy;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Origin;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.core.internal.WholeFetch;
import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.player.internal.OriginFault.Subject;
import dev.segswarm.storage.SegmentBytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Gets what never comes from peers, trying each of a resource's URLs in turn. */
public final class Fetcher {
  private static final int MAX_KEY_BYTES = 1 << 20;
  private static final int MAX_CACHED_BYTES = 4 << 20;
  private static final int MAX_CACHED = 64;
  private static final int SAMPLE_BYTES = 16;

  private static final Pattern NOT_REUSABLE =
      Pattern.compile("no-cache|no-store|max-age=0(?!\\d)", Pattern.CASE_INSENSITIVE);

  private final Engine engine;
  private final Origin origin;
  private final String namedBy;
  private final boolean stored;
  private final OriginFaults faults;
  private final Set<Attempts> underWay = new LinkedHashSet<>();
  private final Map<Resource, Fetched> cache = new LinkedHashMap<>(4, 0.75f, true);
  private long cachedBytes;
  private boolean closed;

  public Fetcher(Engine engine, Source source) {
    this(engine, source, new OriginFaults(engine.loop()));
  }

  Fetcher(Engine engine, Source source, OriginFaults faults) {
    this.faults = faults;
    this.engine = engine;
    this.origin = source.origin();
    this.namedBy = source.namedBy();
    this.stored = source.isStored();
  }

  /** Asks the origin, whatever it has answered before. */
  public Cancellable fetch(RequestKind kind, Resource resource, Hints hints, Reply<Fetched> reply) {
    return fetch(kind, resource, hints, Duration.ZERO, noting(kind, resource, hints, reply));
  }

  /** Asks for the first few bytes of a segment, to see how the origin answers. */
  public void sample(Resource segment, Reply<Fetched> reply) {
    Span own = segment.range();
    Span few = new Span(own == null ? 0 : own.offset(), SAMPLE_BYTES);
    fetch(RequestKind.SEGMENT, new Resource(segment.urls(), few), Hints.NONE, Duration.ZERO, reply);
  }

  /** As {@link #fetch}, for a request that the origin may hold for some time. */
  Cancellable fetch(
      RequestKind kind, Resource resource, Hints hints, Duration held, Reply<Fetched> reply) {
    return start(new Attempts(origin, kind, resource, hints, held, reply));
  }

  /** A remote element of an MPD. All those of one reading share a limit. */
  Cancellable remoteElement(String url, SharedLimit limit, Reply<Fetched> reply) {
    Resource resource = Resource.of(url, null);
    return start(
        new Attempts(
            limit.over(origin), RequestKind.MANIFEST, resource, Hints.NONE, Duration.ZERO, reply));
  }

  /** What the node allows its manifests. Any thread may ask. */
  public Limits limits() {
    return Limits.DEFAULT.withMaxMemory(engine.settings().maxManifestMemory());
  }

  private Cancellable start(Attempts attempts) {
    if (closed) {
      attempts.reply.failed(Failures.closed(attempts.resource.url()));
      return Cancellable.NONE;
    }
    underWay.add(attempts);
    attempts.next();
    return attempts;
  }

  /** An initialization segment or an index, which players ask for at each switch. */
  public Cancellable header(Resource resource, Hints hints, Reply<Fetched> reply) {
    Fetched known = cache.get(resource);
    if (known != null) {
      reply.ok(known);
      return Cancellable.NONE;
    }
    Reply<Fetched> keeping =
        Reply.of(
            fetched -> {
              keep(resource, fetched);
              reply.ok(fetched);
            },
            reply::failed);
    return fetch(RequestKind.SEGMENT, resource, hints, keeping);
  }

  /** Makes one attempt at a resource, and hands on its bytes as they arrive. */
  Cancellable stream(RequestKind kind, Resource resource, Hints hints, OriginListener listener) {
    OriginRequest request =
        WholeFetch.request(
            kind,
            hints.addTo(resource.url()),
            toRange(resource.range()),
            hints.headers(),
            namedBy,
            engine.settings().retryPolicy(kind),
            engine.settings().maxSegmentBytes());
    return origin.fetch(request, listener);
  }

  /** With a new reading of a manifest, the same URLs may give other bytes. */
  void forgetHeaders() {
    cache.clear();
    cachedBytes = 0;
  }

  void close() {
    closed = true;
    forgetHeaders();
    for (Attempts attempts : new ArrayList<>(underWay)) {
      attempts.cancel();
      attempts.reply.failed(Failures.closed(attempts.resource.url()));
    }
  }

  public static @Nullable ByteRange toRange(@Nullable Span span) {
    if (span == null) {
      return null;
    }
    return span.length() <= 0
        ? ByteRange.from(span.offset())
        : ByteRange.ofLength(span.offset(), span.length());
  }

  /** No stream plays without its keys and initialization segments, so their faults are kept. */
  private Reply<Fetched> noting(
      RequestKind kind, Resource resource, Hints hints, Reply<Fetched> reply) {
    if (kind != RequestKind.KEY && kind != RequestKind.SEGMENT) {
      return reply;
    }
    Subject subject = kind == RequestKind.KEY ? Subject.KEY : Subject.SEGMENT;
    return Reply.of(
        fetched -> {
          faults.clear(kind);
          reply.ok(fetched);
        },
        failure -> {
          faults.add(
              kind, subject, 0, failure, done -> fetch(kind, resource, hints, Reply.always(done)));
          reply.failed(failure);
        });
  }

  private void keep(Resource resource, Fetched fetched) {
    String control = fetched.response().headers().getOrDefault("cache-control", "");
    boolean reusable = !NOT_REUSABLE.matcher(control).find();
    if (reusable && fetched.body().size() <= MAX_CACHED_BYTES / 4 && !cache.containsKey(resource)) {
      cache.put(resource, fetched);
      cachedBytes += fetched.body().size();
    }
    var oldest = cache.values().iterator();
    while (cache.size() > MAX_CACHED || cachedBytes > MAX_CACHED_BYTES) {
      cachedBytes -= oldest.next().body().size();
      oldest.remove();
    }
  }

  private final class Attempts implements WholeFetch.Callback, Cancellable {
    final Resource resource;
    final Reply<Fetched> reply;
    private final Origin via;
    private final RequestKind kind;
    private final Hints hints;
    private final Duration held;
    private final List<String> urls;
    private int index = -1;
    private Cancellable transfer = NONE;

    Attempts(
        Origin via,
        RequestKind kind,
        Resource resource,
        Hints hints,
        Duration held,
        Reply<Fetched> reply) {
      this.via = via;
      this.kind = kind;
      this.resource = resource;
      this.hints = hints;
      this.held = held;
      this.reply = reply;
      urls = resource.urls();
    }

    void next() {
      index++;
      RetryPolicy policy = engine.settings().retryPolicy(kind);
      // With another server left to try, a failure is not retried at this one.
      policy = index < urls.size() - 1 ? policy.withAttempts(1) : policy;
      long maxBytes =
          switch (kind) {
            case SEGMENT -> engine.settings().maxSegmentBytes();
            case KEY -> MAX_KEY_BYTES;
            default -> Limits.DEFAULT.maxBytes();
          };
      OriginRequest request =
          WholeFetch.request(
              kind,
              // An offline title knows its files by their exact URLs.
              stored ? urls.get(index) : hints.addTo(urls.get(index)),
              toRange(resource.range()),
              hints.headers(),
              namedBy,
              policy.withFirstByteTimeout(policy.firstByteTimeout().plus(held)),
              maxBytes);
      transfer = WholeFetch.start(engine.loop(), via, request, policy, this);
    }

    @Override
    public void onBody(OriginResponse response, SegmentBytes body) {
      underWay.remove(this);
      reply.ok(new Fetched(urls.get(index), response, body));
    }

    @Override
    public void onFailure(LoadException failure) {
      if (index < urls.size() - 1 && !Failures.isTooEarly(failure)) {
        next();
      } else {
        underWay.remove(this);
        reply.failed(failure);
      }
    }

    @Override
    public void cancel() {
      underWay.remove(this);
      transfer.cancel();
    }
  }
}
