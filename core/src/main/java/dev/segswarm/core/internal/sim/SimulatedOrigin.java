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
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One host's HTTP: round trips, kept-alive connections, and a share of its downlink. */
final class SimulatedOrigin implements Origin {
  private static final int CHUNK = 32_000;

  /** TCP and TLS. */
  private static final int CONNECT_ROUND_TRIPS = 2;

  /** A range up to this long is a spot check, not a download. */
  private static final int SAMPLE = 1024;

  private final SimulatedNetwork network;
  private final Host host;
  private final long roundTrip;
  private final Set<Exchange> open = new LinkedHashSet<>();
  private int idleConnections;
  private int downloads;

  SimulatedOrigin(SimulatedNetwork network, Host host) {
    this.network = network;
    this.host = host;
    this.roundTrip = network.roundTripToOrigin(host.id);
  }

  @Override
  public Cancellable fetch(OriginRequest request, OriginListener listener) {
    Exchange exchange = new Exchange(request, listener);
    long setup = idleConnections > 0 ? 0 : CONNECT_ROUND_TRIPS * roundTrip;
    idleConnections = Math.max(0, idleConnections - 1);
    exchange.after(setup + roundTrip / 2, exchange::arrive);
    return exchange;
  }

  @Override
  public void close() {
    List.copyOf(open).forEach(Exchange::cancel);
  }

  private final class Exchange implements Cancellable {
    private final OriginRequest request;
    private final OriginListener listener;
    private final long sentAt = host.loop.nanoTime();
    private final boolean isDownload;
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
      isDownload = request.kind() == RequestKind.SEGMENT && (length < 0 || length > SAMPLE);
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
      long hold = host.shard.server.holdFor(request.url());
      if (hold > 0) {
        after(hold, this::answer);
      } else {
        answer();
      }
    }

    private void answer() {
      OriginServer.Answer answer = host.isOnline() ? host.shard.server.answer(request) : null;
      long patience = sentAt + request.firstByteTimeout().toNanos() - host.loop.nanoTime();
      if (answer == null || answer.flaw() == OriginServer.Flaw.HANGS) {
        after(patience, () -> fail(LoadException.Code.TIMEOUT, 0, "no answer in time"));
      } else {
        after(roundTrip / 2, () -> respond(answer));
      }
    }

    private void respond(OriginServer.Answer answer) {
      body = answer.body();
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
        host.originBytes += request.kind() == RequestKind.SEGMENT ? size : 0;
        long paced = Nanos.toMove(size, network.conditions.originRate());
        after(Math.max(paced, host.receive(now, size) - now), () -> deliver(size));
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
