package dev.segswarm.core.internal.discovery;

import dev.segswarm.core.internal.PeerIds;
import java.util.random.RandomGenerator;

/**
 * What an offer says of its sender, so that a link is only made where it is of use. It travels in
 * the offer's id, which trackers relay and stock peers do not read.
 *
 * @param lonely the sender has very few peers
 * @param searching the sender has peers enough, but none with what it needs
 * @param position the first sequence that the sender needs, or -1
 */
public record OfferHint(
    boolean uploads, boolean seeder, boolean lonely, boolean searching, long position) {
  /** All that is known of a stock peer. */
  public static final OfferHint STOCK = new OfferHint(true, false, false, false, -1);

  private static final int POSITION_DIGITS = 9;

  static OfferHint of(String peerId, String offerId) {
    if (!PeerIds.isSegswarm(peerId) || offerId.length() != PeerIds.LENGTH) {
      return STOCK;
    }
    long value = 0;
    for (int i = 0; i <= POSITION_DIGITS; i++) {
      int digit = PeerIds.DIGITS.indexOf(offerId.charAt(i));
      if (digit < 0) {
        return STOCK;
      }
      value = value << 6 | digit;
    }
    long flags = value >>> (6 * POSITION_DIGITS);
    long position = (value & ((1L << (6 * POSITION_DIGITS)) - 1)) - 1;
    return new OfferHint(
        (flags & 1) != 0, (flags & 2) != 0, (flags & 4) != 0, (flags & 8) != 0, position);
  }

  String newOfferId(RandomGenerator random) {
    int flags = (uploads ? 1 : 0) | (seeder ? 2 : 0) | (lonely ? 4 : 0) | (searching ? 8 : 0);
    StringBuilder id = new StringBuilder().append(PeerIds.DIGITS.charAt(flags));
    for (int i = POSITION_DIGITS - 1; i >= 0; i--) {
      id.append(PeerIds.DIGITS.charAt((int) ((position + 1) >>> (6 * i) & 63)));
    }
    return PeerIds.fill(id, random);
  }
}
