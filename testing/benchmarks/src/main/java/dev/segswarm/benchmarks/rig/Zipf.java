package dev.segswarm.benchmarks.rig;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;

/** Draws titles by Zipf's law: the nth most popular is chosen in proportion to 1/n. */
public final class Zipf {
  private final double[] cumulative;
  private final Random random = new Random(1);

  public Zipf(int titles) {
    cumulative = IntStream.rangeClosed(1, titles).mapToDouble(rank -> 1.0 / rank).toArray();
    Arrays.parallelPrefix(cumulative, Double::sum);
  }

  /** Counted from 0. The most popular titles come last, where a seeder reaches them last. */
  public int next() {
    int found =
        Arrays.binarySearch(cumulative, random.nextDouble() * cumulative[cumulative.length - 1]);
    return cumulative.length - 1 - (found >= 0 ? found : -found - 1);
  }
}
