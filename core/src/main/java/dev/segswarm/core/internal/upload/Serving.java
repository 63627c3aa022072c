package dev.segswarm.core.internal.upload;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.Downloads;
import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.peer.Neighbours;
import dev.segswarm.core.internal.peer.StockPeer;
import dev.segswarm.core.internal.store.CachedSegments;
import dev.segswarm.core.internal.verify.ReceiptBook;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Pieces;
import java.nio.ByteBuffer;
import java.util.function.BiConsumer;

/** Answers peers' requests, from the store or from a segment that is still arriving. */
public final class Serving {
  // Bounds on what one peer can keep waiting here.
  private static final int MAX_STORE_READS = 16;
  private static final int MAX_QUEUED_UPLOADS = 256;

  /** A peer whose request could not be met in time is left alone for this long. */
  private static final long TOO_SLOW_PAUSE = 250 * MILLI;

  private static final long LEAST_PAUSE = 10 * MILLI;

  /** A stock peer names no deadline. It gives up after a few seconds without a byte. */
  private static final long STOCK_PATIENCE = 2 * SECOND;

  /** A segment's cleared bytes between two offsets, or fewer if they are not all there. */
  private interface Source {
    SegmentBytes read(int from, int to);
  }

  private final SwarmContext swarm;
  private final CachedSegments cache;
  private final Neighbours neighbours;
  private final Downloads downloads;
  private final Uplink uplink;
  private final Recipients recipients;
  private final Adverts adverts;
  private final ReceiptBook receipts;

  public Serving(
      SwarmContext swarm,
      CachedSegments cache,
      Neighbours neighbours,
      Downloads downloads,
      Uplink uplink,
      Recipients recipients,
      Adverts adverts,
      ReceiptBook receipts) {
    this.receipts = receipts;
    this.swarm = swarm;
    this.cache = cache;
    this.neighbours = neighbours;
    this.downloads = downloads;
    this.uplink = uplink;
    this.recipients = recipients;
    this.adverts = adverts;
  }

  public void onRequest(ExtendedPeer peer, Frame.Request request) {
    Recipient recipient = recipients.of(peer);
    recipient.invitation().onTakenUp();
    if (recipient.storeReads() >= MAX_STORE_READS) {
      adverts.refuse(peer, request.number(), request.pieces(), TOO_SLOW_PAUSE);
      return;
    }
    find(
        peer,
        request.number(),
        (size, source) -> admit(peer, recipient, request, size, source),
        () -> adverts.withdrawFrom(peer, request.number()));
    uplink.pump();
  }

  public void onRequest(StockPeer peer, StockPeer.Request request) {
    Recipient recipient = recipients.of(peer);
    CachedSegments.Entry held = cache.get(request.number());
    if (held == null || !swarm.gives() || !uplink.canStream(recipient, swarm.streamRate())) {
      peer.decline(request, held != null);
      return;
    }
    cache.read(
        held,
        data -> {
          if (!peer.awaits(request) || !recipient.uploads().isEmpty()) {
            return;
          }
          if (data == null || request.firstByte() < 0 || request.firstByte() >= data.size()) {
            peer.decline(request, false);
            return;
          }
          int first = (int) request.firstByte();
          SegmentBytes rest = data.slice(first, data.size());
          long due = swarm.now() + STOCK_PATIENCE;
          uplink.add(
              recipient, new Upload(request.number(), Pieces.WHOLE, data.size(), first, rest, due));
          uplink.pump();
        });
  }

  public void onProbe(ExtendedPeer peer, Frame.Probe probe) {
    BiConsumer<Integer, SegmentBytes> answer =
        (size, bytes) ->
            peer.say(
                new Frame.Sample(
                    probe.number(), size, probe.offset(), ByteBuffer.wrap(bytes.toArray())));
    find(
        peer,
        probe.number(),
        (size, source) -> {
          int from = Math.min(probe.offset(), size);
          int to = (int) Math.min((long) from + probe.length(), size);
          SegmentBytes bytes = source.read(from, to);
          answer.accept(size, bytes.size() == to - from ? bytes : SegmentBytes.empty());
        },
        () -> answer.accept(0, SegmentBytes.empty()));
  }

  private void find(
      ExtendedPeer peer, long number, BiConsumer<Integer, Source> found, Runnable absent) {
    Recipient recipient = recipients.of(peer);
    Download download = downloads.get(number);
    if (download != null && swarm.gives() && download.sharedPieces() != 0) {
      receipts.beforeServing(peer, number);
      found.accept(download.bytes().size(), download.bytes()::cleared);
      return;
    }
    CachedSegments.Entry held = swarm.gives() ? cache.get(number) : null;
    if (held == null) {
      absent.run();
      return;
    }
    recipient.countStoreReads(1);
    cache.read(
        held,
        data -> {
          recipient.countStoreReads(-1);
          if (data == null || data.size() == 0 || !swarm.gives()) {
            absent.run();
          } else if (!peer.connection().isClosed()) {
            if (cache.get(number) == held) {
              receipts.beforeServing(peer, held, data);
            }
            found.accept(data.size(), data::slice);
            uplink.pump();
          }
        });
  }

  private void admit(
      ExtendedPeer peer, Recipient recipient, Frame.Request request, int size, Source source) {
    long patience = request.patienceMillis() * MILLI;
    long due = swarm.now() + patience;
    long rest = request.pieces() & Pieces.all(size);
    long pause = LEAST_PAUSE;
    while (rest != 0 && hasRoomFor(recipient)) {
      long pieces = nextMessage(rest, size);
      int from = Pieces.start(size, Long.numberOfTrailingZeros(pieces));
      int length = Pieces.bytes(size, pieces);
      SegmentBytes bytes = source.read(from, from + length);
      boolean inTime =
          uplink.timeFor(recipient, length, swarm.isSeeder()) + peer.roundTrip() <= patience;
      if (bytes.size() < length || !inTime) {
        pause = TOO_SLOW_PAUSE;
        break;
      }
      uplink.add(recipient, new Upload(request.number(), pieces, size, from, bytes, due));
      rest &= ~pieces;
    }
    if (rest != 0) {
      adverts.refuse(peer, request.number(), rest, pause);
    }
  }

  /** One piece, or two neighbours if the uplink is so fast that sending both delays nobody. */
  private long nextMessage(long pieces, int size) {
    long first = Long.lowestOneBit(pieces);
    boolean ample = uplink.room(swarm.isSeeder()) > 8.0 * Pieces.size(size);
    return ample ? pieces & (first | first << 1) : first;
  }

  private boolean hasRoomFor(Recipient recipient) {
    return !recipient.isStuck()
        && recipient.uploads().size() < MAX_QUEUED_UPLOADS
        && uplink.hasPlaceFor(recipient)
        && uplink.keepsUp(recipient)
        && uplink.hasRoomFor(recipient, swarm.isSeeder())
        && !mustYield(recipient);
  }

  /**
   * Under a limit peers take turns, and one that gives nothing never goes before one that gives.
   */
  private boolean mustYield(Recipient recipient) {
    boolean hadItsTurn = uplink.isLimited() && !recipient.uploads().isEmpty();
    if (recipient.peer().gives() && !hadItsTurn) {
      return false;
    }
    long now = swarm.now();
    for (ExtendedPeer other : neighbours.extended()) {
      boolean waits = other != recipient.peer() && recipients.of(other).invitation().isWaiting(now);
      if (waits && (hadItsTurn || (other.gives() && other.isReliable(now)))) {
        return true;
      }
    }
    return false;
  }
}
