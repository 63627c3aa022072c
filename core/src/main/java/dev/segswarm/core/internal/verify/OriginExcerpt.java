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

/**
 * A few bytes of a segment, fetched only to test what peers have said.
 *
 * @param size the whole segment's; -1 if the origin does not say, and 0 if it ends before the bytes
 */
record OriginExcerpt(long size, SegmentBytes bytes) {
  /** Gives the excerpt later, or the reason why the origin did not. */
  static Cancellable fetch(
      SwarmContext swarm,
      OriginSpeed speed,
      Download download,
      int from,
      int to,
      Futures.Outcome<OriginExcerpt> outcome) {
    Tally tally = swarm.node().tally();
    long sentAt = swarm.now();
    List<SegmentBytes> received = new ArrayList<>(1);
    SegmentRequest request = new SegmentRequest(swarm.node(), download, from, to);
    tally.add(Tally.Counter.SPOT_CHECKS, 1);
    request.send(
        new OriginListener() {
          private long size = -1;

          @Override
          public void onResponse(OriginResponse response) {
            speed.onResponse(swarm.now() - sentAt, true, response);
            size = SegmentRequest.sizeOf(download.segment(), response);
          }

          @Override
          public void onData(SegmentBytes data) {
            received.add(data);
            tally.add(Tally.Counter.SPOT_CHECK_BYTES, data.size());
            download.countBytes(null, data.size());
          }

          @Override
          public void onComplete() {
            outcome.accept(new OriginExcerpt(size, SegmentBytes.concat(received)), null);
          }

          @Override
          public void onFailure(LoadException failure) {
            boolean beyond = failure.status().orElse(0) == SegmentRequest.RANGE_NOT_SATISFIABLE;
            outcome.accept(beyond ? new OriginExcerpt(0, SegmentBytes.empty()) : null, failure);
          }
        });
    return request;
  }

  /** Whether it shows a sample to be right, and the size that came with that. */
  boolean confirms(Sample sample, int claimedSize) {
    return (size < 0 || size == claimedSize) && bytes.equals(sample.bytes());
  }
}
