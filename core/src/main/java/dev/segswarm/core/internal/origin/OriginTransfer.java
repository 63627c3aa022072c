package dev.segswarm.core.internal.origin;

import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.RetryPolicy;
import dev.segswarm.core.internal.ErrorPages;
import dev.segswarm.core.internal.MediaCheck;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.core.internal.Retries;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Assembly;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.OriginAttempts;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Pieces;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One attempt to get a whole segment, or a run of its bytes, from the origin. */
final class OriginTransfer implements OriginListener, Download.Transfer {
  /** An attempt that brought this much was no waste, and does not use up the retries. */
  private static final int WORTHWHILE_BYTES = 16_384;

  /** Bytes that come twice show whether a file is still the same. Padding alone is shorter. */
  static final int REPEATED_BYTES = 512;

  private final SwarmContext swarm;
  private final OriginSpeed speed;
  private final OriginWitness witness;
  private final Overlaps.Request overlap;
  private final Download download;
  private final Assembly bytes;
  private final SegmentRequest request;
  private final int from;
  private final int to;
  private final int receivedBefore;
  private final long sentAt;

  /** What earlier attempts brought of the bytes that this one begins with. */
  private final List<Assembly.Part> repeated;

  private int position;
  private long respondedAt = NEVER;
  private long deliveredAtResponse;
  private long fromPeersAtResponse;
  private long heardAt;
  private @Nullable OriginTransfer rival;
  private boolean raced;
  private boolean paced;
  private boolean over;

  OriginTransfer(
      SwarmContext swarm,
      OriginSpeed speed,
      OriginWitness witness,
      Overlaps.Request overlap,
      Download download,
      int from,
      int to) {
    this.overlap = overlap;
    this.swarm = swarm;
    this.speed = speed;
    this.witness = witness;
    this.download = download;
    this.bytes = download.bytes();
    this.request = new SegmentRequest(swarm.node(), download, from, to);
    this.from = from;
    this.to = to;
    this.position = from;
    this.receivedBefore = bytes.received();
    this.sentAt = swarm.now();
    this.repeated = bytes.parts();
    repeated.removeIf(part -> part.source() != null || part.end() <= from || part.offset() >= to);
    this.heardAt = sentAt;
  }

  void start() {
    download.addTransfer(this);
    String url = download.segment().url();
    ErrorPages.Expected expected = ErrorPages.Expected.at(url, swarm.options().hasPictureOrSound());
    request.send(from > 0 ? this : new MediaCheck(url, expected, this, request::cancel));
  }

  @Override
  public long pieces() {
    if (bytes.size() < 0) {
      return Pieces.WHOLE;
    }
    int end = Math.min(to, bytes.size());
    return position < end ? Pieces.covering(bytes.size(), position, end) : 0;
  }

  @Override
  public boolean hasResponse() {
    return respondedAt != NEVER;
  }

  @Override
  public long silentSince() {
    // A body without a length is sent as it is produced, and so has its pauses.
    return raced || paced || !speed.isKnown() || speed.ignoresRanges() ? NEVER : heardAt;
  }

  /** The second request is for one piece, so that it costs little if both are answered at once. */
  @Override
  public void race() {
    int piece = bytes.size() < 0 ? Pieces.USUAL_SIZE : Pieces.size(bytes.size());
    int end = (int) Math.min(to, (position / piece + 1L) * piece);
    int start = position > from ? Math.max(0, position - REPEATED_BYTES) : position;
    OriginTransfer second =
        new OriginTransfer(swarm, speed, witness, overlap, download, start, end);
    second.raced = true;
    second.rival = this;
    raced = true;
    rival = second;
    second.start();
  }

  @Override
  public void cancel() {
    if (!over) {
      request.cancel();
      end();
    }
  }

  @Override
  public void onResponse(OriginResponse response) {
    respondedAt = swarm.now();
    heardAt = respondedAt;
    deliveredAtResponse = speed.delivered();
    fromPeersAtResponse = swarm.node().tally().p2pBytes();
    paced = response.length() < 0;
    boolean ranged = !isWhole() || download.segment().range().isPresent();
    speed.onResponse(respondedAt - sentAt, ranged, response);
    boolean replaced =
        bytes.received() > bytes.fromPeers() && download.attempts().showsReplacement(response);
    download.attempts().onResponse(response);
    if (replaced) {
      download.startOver();
      return;
    }
    long size = isWhole() ? response.length() : SegmentRequest.sizeOf(download.segment(), response);
    if (size < 0 && to == SegmentRequest.END && response.length() >= 0) {
      size = from + response.length();
    }
    int limit = swarm.node().settings().maxSegmentBytes();
    if (size > limit) {
      request.cancel();
      String message = download.segment() + " has " + size + " bytes; maxSegmentBytes is " + limit;
      onFailure(download.error(LoadException.Code.LIMIT, message));
    } else if (size >= 0) {
      witness.onTrueSize(download, (int) size);
    } else if (isWhole() && !bytes.isSizeCertain() && bytes.size() >= 0) {
      // Only the end of this body will tell whether the peers were right about the size.
      download.discard(part -> part.source() != null);
      bytes.resize(-1);
    }
  }

  @Override
  public void onData(SegmentBytes data) {
    if (over) {
      return;
    }
    if (rival != null) {
      rival.cancel();
    }
    heardAt = swarm.now();
    int offset = position;
    position += data.size();
    speed.onBytes(data.size());
    download.countBytes(null, data.size());
    repeated.removeIf(part -> part.end() <= offset);
    if (repeated.stream().anyMatch(part -> part.agreement(offset, data) < 0)) {
      download.startOver();
      return;
    }
    witness.onOriginBytes(download, offset, data);
    download.add(offset, data, null, true);
    if (position >= to || (bytes.isSizeCertain() && position >= bytes.size())) {
      // The request is left to end by itself, which keeps its connection fit for reuse.
      overlap.onServed();
      end();
    }
    download.onProgress();
  }

  @Override
  public void onComplete() {
    if (over) {
      return;
    }
    if (position < bytes.size() && bytes.isSizeCertain()) {
      String message = "the origin ended " + download.segment() + " early";
      onFailure(download.error(LoadException.Code.NETWORK, message));
      return;
    }
    overlap.onServed();
    end();
    witness.onTrueSize(download, position);
    download.onProgress();
  }

  @Override
  public void onFailure(LoadException failure) {
    if (over) {
      return;
    }
    boolean crowdedOut = overlap.onFailed(failure);
    end();
    if (!isWhole() && failure.status().orElse(0) == SegmentRequest.RANGE_NOT_SATISFIABLE) {
      // The size that the range went by is wrong, whoever gave it.
      download.leaveToOrigin();
      download.stopOrigin();
      download.discard(part -> true);
      bytes.resize(-1);
    } else {
      retryOrFail(failure, crowdedOut);
    }
  }

  private void retryOrFail(LoadException failure, boolean crowdedOut) {
    OriginAttempts attempts = download.attempts();
    attempts.onFailure(bytes.received() - receivedBefore >= WORTHWHILE_BYTES);
    RetryPolicy policy = download.settings().retryPolicy(RequestKind.SEGMENT);
    Optional<Duration> pause = Retries.pauseAfter(policy, attempts.failures(), failure);
    if (pause.isEmpty() && download.offers().asked() != 0) {
      // Peers may yet finish it, so a fault that could pass is not final.
      pause = Retries.pauseAfter(policy, 1, failure);
    }
    if (pause.isEmpty()
        && crowdedOut
        && attempts.failures() < policy.attempts()
        && failure.retryAfter().isEmpty()) {
      pause = Optional.of(policy.backoff());
    }
    if (pause.isPresent()) {
      attempts.pauseUntil(swarm.now() + pause.get().toNanos());
      download.onSetback(failure, null);
    } else {
      download.fail(failure);
    }
  }

  private boolean isWhole() {
    return from == 0 && to == SegmentRequest.END;
  }

  private void end() {
    over = true;
    overlap.onWithdrawn();
    long now = swarm.now();
    if (rival != null) {
      rival.rival = null;
    }
    long count = hasResponse() && !paced ? speed.delivered() - deliveredAtResponse : 0;
    long sending = hasResponse() && !paced ? now - respondedAt : 0;
    speed.onTransfer(Math.min(now, respondedAt) - sentAt, count, sending, now);
    if (hasResponse()) {
      long fromPeers = swarm.node().tally().p2pBytes() - fromPeersAtResponse;
      speed.onBody(speed.delivered() - deliveredAtResponse, fromPeers, now - respondedAt, paced);
    }
    download.removeTransfer(this);
  }
}
