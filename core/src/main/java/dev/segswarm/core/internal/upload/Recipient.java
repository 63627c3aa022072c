package dev.segswarm.core.internal.upload;

import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.TransferMethod;
import dev.segswarm.core.internal.Tally;
import dev.segswarm.core.internal.peer.Peer;
import java.util.ArrayDeque;
import java.util.function.Consumer;

/**
 * One peer as the uplink sees it: what it has been promised, and what it has yet to acknowledge.
 */
final class Recipient {
  /**
   * One message of segment bytes, until it is acknowledged.
   *
   * @param total all bytes sent to the peer, these included
   * @param ahead the bytes that this peer had yet to acknowledge when it left
   * @param deliveredBefore all bytes that all peers had acknowledged when it left
   * @param alone whether nothing was on its way to other peers
   * @param loaded whether the uplink had as much to carry as it was thought to manage
   */
  record Flight(
      long total,
      int bytes,
      long ahead,
      long sentAt,
      long deliveredBefore,
      boolean alone,
      boolean loaded) {}

  private final Peer peer;
  private final boolean paced;
  private final Tally tally;
  private final Consumer<LoaderEvent> events;
  private final LinkPace pace = new LinkPace();
  private final Invitation invitation = new Invitation();
  private final ArrayDeque<Upload> uploads = new ArrayDeque<>(4);
  private final ArrayDeque<Flight> flights = new ArrayDeque<>(4);

  /** The total of the last flight that was given up on, until the peer acknowledges it. */
  private long writtenOffTo;

  private long servedAt;
  private int storeReads;

  Recipient(Peer peer, boolean paced, Tally tally, Consumer<LoaderEvent> events) {
    this.tally = tally;
    this.peer = peer;
    this.paced = paced;
    this.events = events;
  }

  Peer peer() {
    return peer;
  }

  /** Whether it acknowledges what it gets, so that the uplink's window applies. */
  boolean isPaced() {
    return paced;
  }

  LinkPace pace() {
    return pace;
  }

  /** The bytes that it has yet to acknowledge. */
  long inFlight() {
    return flights.isEmpty()
        ? 0
        : peer.uploaded() - flights.getFirst().total + flights.getFirst().bytes;
  }

  /** The bytes that it was promised and that have yet to leave. */
  long queued() {
    long bytes = 0;
    for (Upload upload : uploads) {
      bytes += upload.remaining();
    }
    return bytes;
  }

  Invitation invitation() {
    return invitation;
  }

  ArrayDeque<Upload> uploads() {
    return uploads;
  }

  ArrayDeque<Flight> flights() {
    return flights;
  }

  /** Whether it has left bytes unacknowledged for too long. */
  boolean isStuck() {
    return writtenOffTo > 0;
  }

  long servedAt() {
    return servedAt;
  }

  /** How many of its requests wait for the store. */
  int storeReads() {
    return storeReads;
  }

  void countStoreReads(int more) {
    storeReads += more;
  }

  void onSent(int bytes, long now) {
    servedAt = now;
    tally.add(Tally.Counter.UPLOADED_BYTES, bytes);
    events.accept(new LoaderEvent.PieceBytesUploaded(TransferMethod.P2P, bytes, peer.id()));
  }

  void onWrittenOff(Flight flight) {
    writtenOffTo = flight.total;
  }

  void onAcknowledged(long total) {
    writtenOffTo = total >= writtenOffTo ? 0 : writtenOffTo;
  }
}
