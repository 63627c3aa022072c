package dev.segswarm.core.internal.origin;

import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.Origin;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.core.internal.Retries;
import dev.segswarm.storage.SegmentBytes;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The requests for one resource, over the attempts that time out before its first byte. The first
 * request stays open throughout. Beside it goes one more, in case the first was lost: with the next
 * attempt if the server is known to be quick, and otherwise just before a player would give up.
 */
final class PatientRequest {
  /** What makes two attempts the same. */
  record Key(String url, @Nullable ByteRange range) {
    static Key of(OriginRequest request) {
      return new Key(request.url(), request.range());
    }
  }

  /** Longer than the default policy's pauses between attempts. */
  private static final long KEPT_FOR = SECOND;

  /** In time-outs: 7 s by default. ExoPlayer gives up after 8 s, and hls.js after 10. */
  private static final double UNTRIED_WAIT = 7.0 / 3;

  /** In time-outs: what the default policy's four attempts wait in all. */
  private static final int LONGEST_WAIT = 10;

  private final EventLoop loop;
  private final Origin network;
  private final OriginHabits habits;
  private final long usualWait;
  private final Map<Key, PatientRequest> timedOut;
  private final long beganAt;
  private final List<Flight> flights = new ArrayList<>(1);

  /** What has come while no attempt was there to hear it. */
  private final Queue<Consumer<OriginListener>> unheard = new ArrayDeque<>(1);

  private @Nullable Attempt attempt;
  private Cancellable timer = Cancellable.NONE;
  private boolean decided;

  /**
   * Makes no request yet.
   *
   * @param usualWait a longer silence counts as late
   * @param timedOut where it waits between attempts
   */
  PatientRequest(
      EventLoop loop,
      Origin network,
      OriginHabits habits,
      long usualWait,
      Map<Key, PatientRequest> timedOut) {
    this.loop = loop;
    this.network = network;
    this.habits = habits;
    this.usualWait = usualWait;
    this.timedOut = timedOut;
    this.beganAt = loop.nanoTime();
  }

  Cancellable attempt(OriginRequest request, OriginListener listener) {
    boolean first = flights.isEmpty() && !decided;
    Attempt next = new Attempt(request, listener, first);
    attempt = next;
    timer.cancel();
    if (first) {
      send(request);
    } else if (decided) {
      loop.execute(this::tell);
    } else {
      long due =
          habits.hasBeenQuick(request.kind()) ? 0 : beganAt + (long) (UNTRIED_WAIT * usualWait);
      timer = loop.schedule(Math.max(0, due - loop.nanoTime()), () -> send(request));
    }
    next.watch();
    return next;
  }

  private void send(OriginRequest request) {
    if (flights.size() > 1) {
      flights.remove(1).handle.cancel();
    }
    Flight flight = new Flight(request.kind());
    flights.add(flight);
    flight.handle =
        network.fetch(
            new OriginRequest(
                request.kind(),
                request.url(),
                request.range(),
                request.headers(),
                request.namedBy(),
                request.firstByteTimeout().multipliedBy(LONGEST_WAIT),
                request.idleTimeout().multipliedBy(LONGEST_WAIT),
                request.maxBytes()),
            flight);
  }

  private void hangUp() {
    timer.cancel();
    flights.forEach(flight -> flight.handle.cancel());
    flights.clear();
    unheard.clear();
  }

  private void awaitNextAttempt(Key key) {
    timer.cancel();
    if (timedOut.putIfAbsent(key, this) != null) {
      hangUp();
      return;
    }
    timer =
        loop.schedule(
            KEPT_FOR,
            () -> {
              timedOut.remove(key);
              hangUp();
            });
  }

  private void announce(Consumer<OriginListener> news) {
    unheard.add(news);
    tell();
  }

  private void tell() {
    while (attempt != null && !unheard.isEmpty()) {
      unheard.remove().accept(attempt.listener);
    }
  }

  /** One caller's wait. */
  private final class Attempt implements Cancellable {
    final OriginListener listener;

    /** Only then is there a single request, whose head can be passed on at once. */
    final boolean isFirst;

    private final OriginRequest request;
    private final long patience;
    private long heardAt = loop.nanoTime();
    private Duration allowed;
    private Cancellable watch = NONE;

    Attempt(OriginRequest request, OriginListener listener, boolean isFirst) {
      this.request = request;
      this.listener = listener;
      this.isFirst = isFirst;
      patience = request.kind() == RequestKind.SEGMENT ? habits.patience(heardAt) : 0;
      allowed = request.firstByteTimeout();
    }

    /** A server that ignores a range may send for long before the first byte that is wanted. */
    void heard(boolean skipping) {
      heardAt = loop.nanoTime();
      allowed = skipping ? request.idleTimeout().multipliedBy(LONGEST_WAIT) : request.idleTimeout();
    }

    void watch() {
      long limit = Math.max(allowed.toNanos(), patience);
      long left = heardAt + limit - loop.nanoTime();
      if (left > 0) {
        watch = loop.schedule(Math.min(left, request.idleTimeout().toNanos()), this::watch);
        return;
      }
      attempt = null;
      if (decided) {
        hangUp();
      } else {
        awaitNextAttempt(Key.of(request));
      }
      String message =
          Redaction.url(request.url()) + " was silent for " + limit / Nanos.MILLI + " ms";
      listener.onFailure(new LoadException(LoadException.Code.TIMEOUT, request.url(), message));
    }

    @Override
    public void cancel() {
      if (attempt == this) {
        attempt = null;
        watch.cancel();
        hangUp();
      }
    }
  }

  /** One request on the wire. */
  private final class Flight implements OriginListener {
    Cancellable handle = Cancellable.NONE;
    private final RequestKind kind;
    private final long sentAt = loop.nanoTime();
    private @Nullable OriginResponse head;
    private boolean headIsTold;
    private long lastBytesAt = sentAt;
    private boolean late;

    Flight(RequestKind kind) {
      this.kind = kind;
    }

    @Override
    public void onResponse(OriginResponse response) {
      head = response;
      if (attempt != null && attempt.isFirst) {
        attempt.heard(response.rangeIgnored());
        headIsTold = true;
        announce(listener -> listener.onResponse(response));
      }
    }

    @Override
    public void onData(SegmentBytes data) {
      long now = loop.nanoTime();
      boolean skipped = !decided && head != null && head.rangeIgnored();
      if (kind == RequestKind.SEGMENT && !late && !skipped && now - lastBytesAt > usualWait) {
        late = true;
        habits.onLateSegment(sentAt, now - lastBytesAt, now);
      }
      lastBytesAt = now;
      if (attempt != null) {
        attempt.heard(false);
      }
      win();
      announce(listener -> listener.onData(data));
    }

    @Override
    public void onComplete() {
      if (kind == RequestKind.SEGMENT && !late) {
        habits.onPromptSegment();
      }
      win();
      end(OriginListener::onComplete);
    }

    @Override
    public void onFailure(LoadException failure) {
      failure.retryAfter().ifPresent(pause -> habits.pauseUntil(loop.nanoTime() + pause.toNanos()));
      flights.remove(this);
      if (flights.isEmpty() || !Retries.mayPass(failure)) {
        decide();
        end(listener -> listener.onFailure(failure));
      }
    }

    /** The first request with bytes to give is the one that counts. */
    private void win() {
      if (decided) {
        return;
      }
      decide();
      if (loop.nanoTime() - sentAt <= usualWait) {
        habits.onQuickAnswer(kind);
      }
      OriginResponse response = Objects.requireNonNull(head);
      if (!headIsTold || attempt == null || !attempt.isFirst) {
        unheard.add(listener -> listener.onResponse(response));
      }
    }

    private void decide() {
      decided = true;
      if (attempt != null) {
        timer.cancel();
      }
      for (Flight other : flights) {
        if (other != this) {
          other.handle.cancel();
        }
      }
      flights.removeIf(other -> other != this);
    }

    private void end(Consumer<OriginListener> last) {
      flights.clear();
      announce(
          listener -> {
            Objects.requireNonNull(attempt).cancel();
            last.accept(listener);
          });
    }
  }
}
