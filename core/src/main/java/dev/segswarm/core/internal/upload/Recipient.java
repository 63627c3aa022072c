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
   * @param deliveredBefore all bytes that all peers had acknowledged when it left
   */
  record Flight(long total, int bytes, long sentAt, long deliveredBefore, boolean filledWindow) {}

  private final Peer peer;
  private final boolean paced;
  private final Tally tally;
  private final Consumer<LoaderEvent> events;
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
