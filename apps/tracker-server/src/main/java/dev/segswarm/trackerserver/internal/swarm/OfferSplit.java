package dev.segswarm.trackerserver.internal.swarm;

import dev.segswarm.trackerserver.internal.protocol.Counts;
import java.util.random.RandomGenerator;

/** The matching policy: how many of an announce's offers go to each group of peers. */
public final class OfferSplit {
  static final int SEEDERS = 0;
  static final int SAME_SITE = 1;
  static final int SAME_PROVIDER = 2;
  static final int ELSEWHERE = 3;
  static final int GROUPS = 4;

  /** Keeps networks joined to each other, so that one copy of a segment can reach them all. */
  private static final double OUTSIDE_SHARE = 0.2;

  private final int[] available;
  private final int[] shares = new int[GROUPS];
  private int offers;

  private OfferSplit(int offers, int[] available) {
    this.offers = offers;
    this.available = available;
  }

  /**
   * Returns the number of offers for each group. None is left over while a peer is.
   *
   * @param available how many other peers each group can supply
   * @param swarm the size of the whole swarm
   */
  public static int[] of(
      Member from, int offers, int[] available, Counts swarm, RandomGenerator random) {
    var split = new OfferSplit(offers, available);
    if (!from.isSeeder()) {
      double seederShare = (double) swarm.complete() / (swarm.complete() + swarm.incomplete());
      int fair = Math.min(offers - 1, roundAtRandom(offers * seederShare, random));
      split.give(SEEDERS, Math.max(fair, from.offeredToSeeder ? 0 : 1));
    }
    int outside = Math.max(offers > 1 ? 1 : 0, roundAtRandom(offers * OUTSIDE_SHARE, random));
    split.give(available[ELSEWHERE] > 0 ? ELSEWHERE : SAME_PROVIDER, outside);
    split.give(SAME_SITE, offers);
    split.give(SAME_PROVIDER, offers);
    split.give(ELSEWHERE, offers);
    split.give(SEEDERS, offers);
    from.offeredToSeeder |= split.shares[SEEDERS] > 0;
    return split.shares;
  }

  private void give(int group, int wanted) {
    int given = Math.min(Math.min(wanted, offers), available[group] - shares[group]);
    shares[group] += given;
    offers -= given;
  }

  private static int roundAtRandom(double value, RandomGenerator random) {
    return (int) (value + random.nextDouble());
  }
}
