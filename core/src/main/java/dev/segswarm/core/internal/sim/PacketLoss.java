package dev.segswarm.core.internal.sim;

import static dev.segswarm.core.internal.Nanos.MILLI;

import java.util.random.RandomGenerator;

/** What lost packets do to one direction of a link: they limit its rate, and delay messages. */
final class PacketLoss {
  /** The bytes of a message that fit in one packet. */
  private static final double PAYLOAD = 1160;

  /** A sender that halves its window at each loss moves this / sqrt(loss) packets a round trip. */
  private static final double MATHIS_CONSTANT = 1.22;

  /** No later packet reveals the loss of a lone one, so a timer has to run out. */
  private static final long RETRANSMISSION_TIMEOUT = 200 * MILLI;

  private final double loss;
  private final long roundTrip;
  private final RandomGenerator random;
  private long freeAt;

  PacketLoss(double loss, long roundTrip, RandomGenerator random) {
    this.loss = loss;
    this.roundTrip = roundTrip;
    this.random = random;
  }

  /** Takes the link for a message that leaves its host between two times, and says until when. */
  long occupy(int size, long beginsAt, long leftAt) {
    long needs = (long) (size / PAYLOAD * roundTrip * Math.sqrt(loss) / MATHIS_CONSTANT);
    freeAt = Math.max(leftAt, Math.max(beginsAt, freeAt) + needs);
    return freeAt;
  }

  /** When all messages so far are through. */
  long freeAt() {
    return freeAt;
  }

  /** Draws how much later a message arrives because a packet of it has to be sent again. */
  long drawRetransmission(int size) {
    double packets = Math.ceil(size / PAYLOAD);
    if (random.nextDouble() < StrictMath.pow(1 - loss, packets)) {
      return 0;
    }
    return roundTrip + (packets <= 1 ? RETRANSMISSION_TIMEOUT : 0);
  }
}
