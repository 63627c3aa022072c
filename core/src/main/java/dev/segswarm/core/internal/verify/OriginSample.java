package dev.segswarm.core.internal.verify;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.core.internal.Tally;
import dev.segswarm.core.internal.context.Futures;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.origin.OriginSpeed;
import dev.segswarm.core.internal.origin.SegmentRequest;
import dev.segswarm.storage.SegmentBytes;
import java.util.ArrayList;
import java.util.List;

/** One small request to the origin, to see whether a sample and the segment's size are true. */
final class OriginSample implements OriginListener {
  private final SwarmContext swarm;
  private final OriginSpeed speed;
  private final Download download;
  private final Sample sample;
  private final Futures.Outcome<Boolean> outcome;
  private final int claimedSize;
  private final long sentAt;
  private final List<SegmentBytes> received = new ArrayList<>(1);
  private long trueSize = -1;

  private OriginSample(
      SwarmContext swarm,
      OriginSpeed speed,
      Download download,
      Sample sample,
      Futures.Outcome<Boolean> outcome) {
    this.swarm = swarm;
    this.speed = speed;
    this.download = download;
    this.sample = sample;
    this.outcome = outcome;
    this.claimedSize = download.bytes().size();
    this.sentAt = swarm.now();
  }

  /** Tells later whether the origin agrees, or why it did not answer. */
  static Cancellable compare(
      SwarmContext swarm,
      OriginSpeed speed,
      Download download,
      Sample sample,
      Futures.Outcome<Boolean> outcome) {
    swarm.node().tally().add(Tally.Counter.SPOT_CHECKS, 1);
    int end = sample.offset() + sample.bytes().size();
    SegmentRequest request = new SegmentRequest(swarm.node(), download, sample.offset(), end);
    request.send(new OriginSample(swarm, speed, download, sample, outcome));
    return request;
  }

  @Override
  public void onResponse(OriginResponse response) {
    speed.onResponse(swarm.now() - sentAt, true, response);
    trueSize = SegmentRequest.sizeOf(download.segment(), response);
  }

  @Override
  public void onData(SegmentBytes data) {
    received.add(data);
    swarm.node().tally().add(Tally.Counter.SPOT_CHECK_BYTES, data.size());
    download.countBytes(null, data.size());
  }

  @Override
  public void onComplete() {
    if (trueSize == download.bytes().size()) {
      download.bytes().confirmSize();
    }
    boolean sized = trueSize < 0 || trueSize == claimedSize;
    outcome.accept(sized && SegmentBytes.concat(received).equals(sample.bytes()), null);
  }

  @Override
  public void onFailure(LoadException failure) {
    if (failure.status().orElse(0) == SegmentRequest.RANGE_NOT_SATISFIABLE) {
      outcome.accept(false, null);
    } else {
      outcome.accept(null, failure);
    }
  }
}
