package dev.segswarm.transport.internal.wire;

import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One statement to a peer. A link message holds any number of them. Segments go by their sequence,
 * pieces by a set as in {@link Pieces}, and a size of 0 is one that the sender does not know.
 */
public sealed interface Frame {
  /** The most numbers in {@link Wants}, and the widest span ahead. */
  int MAX_WANTS = 64;

  /** The longest {@link Probe}. */
  int MAX_SAMPLE = 1024;

  /** What kind of peer the sender is, and how fast it can upload. */
  record Status(
      boolean uploads, boolean seeder, boolean checksSignatures, long bytesPerSecond, int peers)
      implements Frame {}

  /**
   * The segments that the sender lacks and wants to hear about. Replaces the last.
   *
   * @param numbers in rising order
   * @param aheadFrom the start of a span of numbers that do not exist yet, at the live edge
   * @param dueMillis the time until the first of all these is needed
   */
  record Wants(List<Long> numbers, long aheadFrom, int aheadCount, long dueMillis)
      implements Frame {}

  /**
   * The pieces that the sender can give. The others are on their way to it.
   *
   * @param fetching the sender is getting them from the origin
   */
  record Have(long number, int size, long pieces, boolean fetching, long contentTag)
      implements Frame {
    /** From a sender that has no tag for the segment. */
    public Have(long number, int size, long pieces, boolean fetching) {
      this(number, size, pieces, fetching, 0);
    }
  }

  /** The sender neither has nor is getting a segment, and drops all requests for it. */
  record Withdraw(long number) implements Frame {}

  /** The sender, who has refused a request, has room again. */
  record Ready() implements Frame {}

  /** Asks for pieces, which are of no use after the given time. */
  record Request(long number, long pieces, long patienceMillis) implements Frame {}

  /** These pieces will not come. Ask for no others until {@link Ready}. */
  record Refuse(long number, long pieces) implements Frame {}

  /** These pieces are no longer needed. */
  record Cancel(long number, long pieces) implements Frame {}

  /** Segment bytes. They run to the end of the message, so this frame comes last. */
  record Data(long number, int size, int offset, List<ByteBuffer> bytes) implements Frame {}

  /** How many segment bytes have arrived on this link in all. */
  record Ack(long totalBytes) implements Frame {}

  /** Asks for a {@link Pong}, which follows the replies to all earlier frames. */
  record Ping(long token) implements Frame {}

  /** Returns a ping's token. */
  record Pong(long token) implements Frame {}

  /** Asks for a few bytes, to compare them with the origin's. */
  record Probe(long number, int offset, int length) implements Frame {}

  /** The answer to a probe; without bytes if the sender lacks them. */
  record Sample(long number, int size, int offset, ByteBuffer bytes) implements Frame {}

  /** The digests of a segment's pieces, one after the other, under a seeder's signature. */
  record Signed(
      long number,
      int size,
      long signedAtMillis,
      ByteBuffer digests,
      ByteBuffer signature,
      @Nullable Binding binding)
      implements Frame {}

  /** Ties a {@link Signed} to one run of its signer, and to what the signer's manifest listed. */
  record Binding(long run, long contentTag, ByteBuffer signature) {}

  /**
   * The digests of a segment's pieces, signed by whoever brought it into the swarm. The sender's
   * own pieces match them.
   *
   * @param firstHand the signer says that it had all of the segment from the origin
   * @param own the sender is the signer
   */
  record Receipt(
      long number,
      int size,
      boolean firstHand,
      boolean own,
      ByteBuffer digests,
      ByteBuffer key,
      ByteBuffer signature)
      implements Frame {
    /** As another than its signer sends it. */
    public Receipt relayed() {
      return own ? new Receipt(number, size, firstHand, false, digests, key, signature) : this;
    }
  }

  /** The origin's bytes of this piece show a receipt to be false. */
  record Accusation(Receipt receipt, int piece) implements Frame {}

  /** The sender's stream restarted. All that either side said of segments is void. */
  record Reset() implements Frame {}

  /**
   * The sender is getting a segment from the origin while it is being made, so its size is unknown.
   *
   * @param granted the answer to a {@link Follow}: its bytes will come as data of size 0
   */
  record Growing(long number, boolean granted, long contentTag) implements Frame {}

  /** Asks for a growing segment's bytes from an offset on, as they come. */
  record Follow(long number, int offset) implements Frame {}

  /** A followed segment has turned out to have this size. With 0, no more of it will be sent. */
  record Ends(long number, int size) implements Frame {}
}
