package dev.segswarm.gateway.internal.play;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.player.internal.Session;
import dev.segswarm.storage.SegmentBytes;

/** Passes on the rest of a file that the origin is still writing, as for an open preload hint. */
final class Relay implements OriginListener {
  private final Call call;
  private final long first;

  Relay(Call call, long first) {
    this.call = call;
    this.first = first;
  }

  void start(Session session, Resource rest) {
    call.await(session.fetcher().stream(rest, call.hints, this));
  }

  @Override
  public void onResponse(OriginResponse response) {
    // RFC 8673 has a very large last byte stand for an end that is not known.
    long last = response.length() < 0 ? (1L << 53) - 1 : first + response.length() - 1;
    long total = response.resourceLength();
    call.passBack(response.headers());
    call.exchange
        .set("content-range", "bytes " + first + "-" + last + "/" + (total < 0 ? "*" : total))
        .begin(206, MediaTypes.of(call.exchange.path(), response.headers()), response.length());
  }

  @Override
  public void onData(SegmentBytes data) {
    call.exchange.write(data.buffers());
  }

  @Override
  public void onComplete() {
    call.exchange.end();
  }

  @Override
  public void onFailure(LoadException failure) {
    call.fail(failure);
  }
}
