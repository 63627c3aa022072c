package dev.segswarm.core.internal.sim;

import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.Origin;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.storage.SegmentBytes;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;

/** One host's HTTP: round trips, kept-alive connections, and a share of its downlink. */
final class SimulatedOrigin implements Origin {
  private static final int CHUNK = 32_000;

  /** TCP and TLS. */
  private static final int CONNECT_ROUND_TRIPS = 2;

  /** A range up to this long is a spot check, not a download. */
  private static final int SAMPLE = 1024;

  /** The receive window of a connection on a short or slow path, in bytes. */
  private static final int LEAST_WINDOW = 65_536;

  private final SimulatedNetwork network;
  private final Host host;
  private final long roundTrip;
  private final Set<Exchange> open = new LinkedHashSet<>();
  private final Impairments impairments;
  private final Map<String, Integer> timesAsked = new HashMap<>();
  private int idleConnections;
  private int downloads;

  SimulatedOrigin(SimulatedNetwork network, Host host) {
    this.network = network;
    this.host = host;
    this.impairments = network.conditions.impairments();
    this.roundTrip = network.roundTripToOrigin(host.id);
  }

  @Override
  public Cancellable fetch(OriginRequest request, OriginListener listener) {
    Exchange exchange = new Exchange(request, listener);
    long queued = host.queuePacket();
    long setup = idleConnections > 0 ? 0 : CONNECT_ROUND_TRIPS * (roundTrip + queued);
    idleConnections = Math.max(0, idleConnections - 1);
    exchange.after(setup + queued + roundTrip / 2, exchange::arrive);
    return exchange;
  }

  @Override
  public void close() {
    List.copyOf(open).forEach(Exchange::cancel);
  }

  /** Draws how long the origin lets a segment request wait. */
  private long drawLateness(String url) {
    Impairments.LateAnswers late = impairments.lateAnswers();
    return late.share() > 0 && network.isLate(host.id, url, timesAsked.merge(url, 1, Integer::sum))
        ? late.delay()
        : 0;
  }

  /**
   * The time that bytes take because their acknowledgements wait in the uplink's queue. A sender
   * gets one window through in each round trip, and the window is twice what the idle path holds.
   */
  private long timeForAcknowledging(int size) {
    long queued = host.queueDelay();
    double window = Math.max(LEAST_WINDOW, 2 * host.downlink() * roundTrip / Nanos.SECOND);
    return queued == 0 ? 0 : (long) (size / window * (roundTrip + queued));
  }

  private final class Exchange implements Cancellable {
    private final OriginRequest request;
    private final OriginListener listener;
    private final long sentAt = host.loop.nanoTime();
    private final boolean isSegment;
    private final boolean isDownload;
    private final long lateness;
    private Cancellable next = Cancellable.NONE;
    private SegmentBytes body = SegmentBytes.empty();
    private OriginServer.Flaw flaw = OriginServer.Flaw.NONE;
    private int first;
    private int at;
    private int end;

    Exchange(OriginRequest request, OriginListener listener) {
      this.request = request;
      this.listener = listener;
      long length = request.range() == null ? -1 : request.range().length();
      isSegment = request.kind() == RequestKind.SEGMENT;
      isDownload = isSegment && (length < 0 || length > SAMPLE);
      lateness = isSegment ? drawLateness(request.url()) : 0;
      open.add(this);
      host.requests++;
      downloads += isDownload ? 1 : 0;
      host.mostRequests = Math.max(host.mostRequests, downloads);
    }

    @Override
    public void cancel() {
      next.cancel();
      if (open.remove(this)) {
        host.requests--;
        downloads -= isDownload ? 1 : 0;
      }
    }

    void after(long nanos, Runnable step) {
      next = host.loop.schedule(nanos, step);
    }

    void arrive() {
      long silence = isSegment ? impairments.silences().waitAt(host.loop.nanoTime()) : 0;
      long trouble = Math.max(lateness, silence);
      long hold = Math.max(trouble, host.shard.server.holdFor(request.url()));
      if (trouble > 0 && trouble + roundTrip / 2 > patience()) {
        timeOut();
      } else if (hold > 0) {
        after(hold, this::answer);
      } else {
        answer();
      }
    }

    /** The time that is left for the first byte. */
    private long patience() {
      return sentAt + request.firstByteTimeout().toNanos() - host.loop.nanoTime();
    }

    private void timeOut() {
      after(patience(), () -> fail(LoadException.Code.TIMEOUT, 0, "no answer in time"));
    }

    private void answer() {
      OriginServer.Answer answer = host.isOnline() ? host.shard.server.answer(request) : null;
      if (answer == null || answer.flaw() == OriginServer.Flaw.HANGS) {
        timeOut();
      } else {
        after(roundTrip / 2, () -> respond(answer));
      }
    }

    private void respond(OriginServer.Answer answer) {
      body = answer.body();
      if (isSegment && host.conduct.changesOriginBytes()) {
        // The URL decides, so that all liars tell the same lie, and tell it every time.
        body = host.corruption.apply(body, new SplittableRandom(request.url().hashCode()));
      }
      flaw = answer.flaw();
      ByteRange range = request.range();
      boolean outside = range != null && range.first() >= body.size();
      if (answer.status() != 200 || outside) {
        int status = answer.status() == 200 ? 416 : answer.status();
        idleConnections++;
        fail(LoadException.Code.HTTP_STATUS, status, "status " + status);
        return;
      }
      first = range == null ? 0 : (int) range.first();
      end = range == null ? body.size() : (int) Math.min(body.size() - 1, range.last()) + 1;
      if (end - first > request.maxBytes()) {
        fail(LoadException.Code.LIMIT, 0, "over the limit of " + request.maxBytes() + " bytes");
        return;
      }
      boolean ignored = range != null && flaw == OriginServer.Flaw.IGNORES_RANGE;
      boolean unsized = range == null && flaw == OriginServer.Flaw.NO_LENGTH;
      at = ignored ? 0 : first;
      if (isDownload) {
        host.downloadObserver.accept(request.url());
      }
      sendChunk();
      listener.onResponse(
          new OriginResponse(
              request.url(),
              unsized ? -1 : end - first,
              unsized ? -1 : body.size(),
              ignored,
              Map.of()));
    }

    private void sendChunk() {
      long now = host.loop.nanoTime();
      boolean halfway = at - first >= (end - first) / 2;
      if (at == end) {
        after(0, this::complete);
      } else if (!host.isOnline() || (halfway && flaw == OriginServer.Flaw.STALLS)) {
        after(
            request.idleTimeout().toNanos(), () -> fail(LoadException.Code.TIMEOUT, 0, "silence"));
      } else if (halfway && flaw == OriginServer.Flaw.BREAKS) {
        after(0, () -> fail(LoadException.Code.NETWORK, 0, "the connection broke"));
      } else {
        int size = Math.min(CHUNK, end - at);
        host.originBytes += isSegment ? size : 0;
        long paced =
            Math.max(
                Nanos.toMove(size, network.conditions.originRate()), timeForAcknowledging(size));
        long made = host.shard.server.madeAt(request.url(), at + size) + roundTrip / 2 - now;
        after(Math.max(Math.max(paced, made), host.receive(now, size) - now), () -> deliver(size));
      }
    }

    private void deliver(int size) {
      int from = Math.max(at, first);
      at += size;
      int to = at;
      if (at == end) {
        // The connection is free as the last byte arrives, and the listener may want it at once.
        cancel();
        idleConnections++;
        after(0, listener::onComplete);
      } else {
        sendChunk();
      }
      if (from < to) {
        listener.onData(body.slice(from, to));
      }
    }

    private void complete() {
      cancel();
      idleConnections++;
      listener.onComplete();
    }

    private void fail(LoadException.Code code, int status, String why) {
      cancel();
      listener.onFailure(new LoadException(code, request.url(), status, why, null));
    }
  }
}
