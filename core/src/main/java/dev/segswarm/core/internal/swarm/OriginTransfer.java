package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Pieces;

/** One request to the origin, for a whole segment or a run of its bytes. */
final class OriginTransfer implements OriginListener {
  /** Stands for the segment's end. */
  static final int END = Integer.MAX_VALUE;

  final Download download;

  private final Swarm swarm;
  private final OriginSpeed speed;
  private final int from;
  private final int to;
  private final int receivedBefore;
  private Cancellable request = Cancellable.NONE;
  private int position;
  private long sentAt;
  private long respondedAt = NEVER;
  private long deliveredAtResponse;
  private boolean paced;
  private boolean over;

  OriginTransfer(Swarm swarm, Download download, int from, int to) {
    this.swarm = swarm;
    this.speed = swarm.node.originSpeed;
    this.download = download;
    this.from = from;
    this.to = to;
    this.position = from;
    this.receivedBefore = download.bytes.received();
  }

  void start() {
    sentAt = swarm.loop.nanoTime();
    request = swarm.origin.send(download, from, to, this, url -> download.requestUrl = url);
  }

  /** The pieces that this transfer has yet to bring. */
  long pieces() {
    int size = download.bytes.size();
    if (size < 0) {
      return Pieces.WHOLE;
    }
    int end = Math.min(to, size);
    return position < end ? Pieces.covering(size, position, end) : 0;
  }

  boolean hasResponse() {
    return respondedAt != NEVER;
  }

  void cancel() {
    if (!over) {
      request.cancel();
      end();
    }
  }

  @Override
  public void onResponse(OriginResponse response) {
    respondedAt = swarm.loop.nanoTime();
    deliveredAtResponse = speed.delivered();
    paced = response.length() < 0;
    speed.onResponse(respondedAt - sentAt, !isWhole() || hasRange(), response);
    download.response = response;
    long size = isWhole() ? response.length() : OriginFetches.sizeOf(download.segment, response);
    if (size < 0 && to == END && response.length() >= 0) {
      size = from + response.length();
    }
    int limit = swarm.node.settings().maxSegmentBytes();
    if (size > limit) {
      request.cancel();
      String message = download.segment + " has " + size + " bytes; maxSegmentBytes is " + limit;
      onFailure(Delivery.failure(download, LoadException.Code.LIMIT, message, null));
    } else if (size >= 0) {
      swarm.checks.onTrueSize(download, (int) size);
      swarm.adverts.onPieces(download);
    } else if (to == END && !download.sizeIsCertain && download.bytes.size() >= 0 && from == 0) {
      // Only the end of this body will tell whether the peers were right about the size.
      swarm.delivery.discard(download, part -> part.source != null);
      download.bytes.resize(-1);
    }
  }

  @Override
  public void onData(SegmentBytes data) {
    if (over) {
      return;
    }
    int offset = position;
    position += data.size();
    speed.onBytes(data.size());
    swarm.countDownloaded(download, null, data.size());
    download.urgentBytes += download.isUrgent() && !download.elected ? data.size() : 0;
    download.progressAt = swarm.loop.nanoTime();
    swarm.checks.onOriginBytes(download, offset, data);
    download.bytes.add(offset, data, null, true);
    if (position >= to || (download.sizeIsCertain && position >= download.bytes.size())) {
      // The request is left to end by itself, which keeps its connection fit for reuse.
      end();
    }
    swarm.delivery.onProgress(download);
  }

  @Override
  public void onComplete() {
    if (over) {
      return;
    }
    if (position < download.bytes.size() && download.sizeIsCertain) {
      String message = "the origin ended " + download.segment + " early";
      onFailure(Delivery.failure(download, LoadException.Code.NETWORK, message, null));
      return;
    }
    end();
    swarm.checks.onTrueSize(download, position);
    swarm.delivery.onProgress(download);
  }

  @Override
  public void onFailure(LoadException failure) {
    if (!over) {
      end();
      swarm.origin.onFailure(download, failure, !isWhole(), receivedBefore);
    }
  }

  private boolean isWhole() {
    return from == 0 && to == END;
  }

  private boolean hasRange() {
    return download.segment.range().isPresent();
  }

  private void end() {
    over = true;
    if (hasResponse()) {
      long elapsed = swarm.loop.nanoTime() - respondedAt;
      speed.onBody(speed.delivered() - deliveredAtResponse, elapsed, paced);
    }
    swarm.origin.onEnded(this);
  }
}
