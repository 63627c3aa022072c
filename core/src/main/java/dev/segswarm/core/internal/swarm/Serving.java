package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.MILLI;

import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Pieces;
import java.nio.ByteBuffer;
import java.util.function.BiConsumer;

/** Answers segswarm peers' requests, from the store or from a segment that is still arriving. */
final class Serving {
  private static final int MAX_STORE_READS = 16;
  private static final int MAX_QUEUED_UPLOADS = 256;

  /** A peer whose request could not be met in time is left alone for this long. */
  private static final long TOO_SLOW_PAUSE = 250 * MILLI;

  /** A segment's cleared bytes between two offsets, or fewer if they are not all there. */
  private interface Source {
    SegmentBytes read(int from, int to);
  }

  private final Swarm swarm;
  private final Uplink uplink;

  Serving(Swarm swarm) {
    this.swarm = swarm;
    this.uplink = swarm.node.uplink;
  }

  void onRequest(ExtendedPeer peer, Frame.Request request) {
    peer.ledger.invitedUntil = 0;
    peer.ledger.readiedUntil = 0;
    long number = request.number();
    if (peer.storeReads >= MAX_STORE_READS) {
      refuse(peer, number, request.pieces(), TOO_SLOW_PAUSE);
      return;
    }
    find(
        peer,
        number,
        (size, source) -> admit(peer, request, size, source),
        () -> {
          Ledger.Entry entry = peer.ledger.find(number);
          if (entry != null) {
            entry.mentioned = false;
            entry.told = 0;
          }
          peer.say(new Frame.Withdraw(number));
        });
    uplink.pump();
  }

  void onCancel(ExtendedPeer peer, Frame.Cancel cancel) {
    uplink.cancel(
        peer, upload -> upload.number == cancel.number() && (upload.tag & ~cancel.pieces()) == 0);
  }

  void onProbe(ExtendedPeer peer, Frame.Probe probe) {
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
    Download download = swarm.downloads.get(number);
    if (download != null && swarm.gives() && download.sharedPieces() != 0) {
      found.accept(download.bytes.size(), download.bytes::cleared);
      return;
    }
    Shelf.Held held = swarm.gives() ? swarm.shelf.get(number) : null;
    if (held == null) {
      absent.run();
      return;
    }
    peer.storeReads++;
    swarm.shelf.read(
        held,
        data -> {
          peer.storeReads--;
          if (data == null || data.size() == 0 || !swarm.gives()) {
            absent.run();
          } else if (!peer.connection.isClosed()) {
            found.accept(data.size(), data::slice);
            uplink.pump();
          }
        });
  }

  private void admit(ExtendedPeer peer, Frame.Request request, int size, Source source) {
    long patience = request.patienceMillis() * MILLI;
    long due = swarm.loop.nanoTime() + patience;
    long rest = request.pieces() & Pieces.all(size);
    long pause = 0;
    while (rest != 0 && hasRoomFor(peer)) {
      long pieces = nextMessage(rest, size);
      int from = Pieces.start(size, Long.numberOfTrailingZeros(pieces));
      int length = Pieces.bytes(size, pieces);
      SegmentBytes bytes = source.read(from, from + length);
      boolean inTime = uplink.timeFor(length, swarm.isSeeder()) + peer.roundTrip() <= patience;
      if (bytes.size() < length || !inTime) {
        pause = TOO_SLOW_PAUSE;
        break;
      }
      uplink.add(peer, new Upload(request.number(), size, from, bytes, due, pieces));
      rest &= ~pieces;
    }
    if (rest != 0) {
      refuse(peer, request.number(), rest, pause);
    }
  }

  /** One piece, or two neighbours if the uplink is so fast that sending both delays nobody. */
  private long nextMessage(long pieces, int size) {
    long first = Long.lowestOneBit(pieces);
    boolean ample = uplink.room(swarm.isSeeder()) > 8.0 * Pieces.size(size);
    return ample ? pieces & (first | first << 1) : first;
  }

  private boolean hasRoomFor(ExtendedPeer peer) {
    boolean stuck = !peer.flights.isEmpty() && peer.flights.getFirst().bytes == 0;
    return !stuck
        && peer.uploads.size() < MAX_QUEUED_UPLOADS
        && uplink.hasPlaceFor(peer)
        && uplink.room(swarm.isSeeder()) > 0
        && !mustYield(peer);
  }

  /**
   * Under a limit peers take turns, and one that gives nothing never goes before one that gives.
   */
  private boolean mustYield(ExtendedPeer peer) {
    boolean hadItsTurn = uplink.isLimited() && !peer.uploads.isEmpty();
    if (peer.gives() && !hadItsTurn) {
      return false;
    }
    long now = swarm.loop.nanoTime();
    for (ExtendedPeer other : swarm.neighbours.extended()) {
      Ledger theirs = other.ledger;
      boolean waits =
          other != peer
              && ((theirs.refused && theirs.quietUntil <= now) || theirs.readiedUntil > now);
      if (waits && (hadItsTurn || (other.gives() && other.isReliable(now)))) {
        return true;
      }
    }
    return false;
  }

  private void refuse(ExtendedPeer peer, long number, long pieces, long pause) {
    peer.say(new Frame.Refuse(number, pieces));
    swarm.adverts.onRefused(peer, Math.max(pause, 10 * MILLI));
  }
}
