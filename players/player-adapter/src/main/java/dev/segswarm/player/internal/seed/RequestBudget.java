package dev.segswarm.player.internal.seed;

/**
 * What is left in one pass of the requests that a seeder may have open, and of the memory for their
 * bytes.
 */
final class RequestBudget {
  /**
   * The cache takes up to a third of the heap, and a segment is held whole until the store has it.
   */
  private static final double BYTES = Runtime.getRuntime().maxMemory() / 8.0;

  private final int most;
  private final int mostUnhurried;
  private int open;
  private int unhurried;
  private double bytes;

  /**
   * A quarter of the requests is kept for manifests, and a quarter is all that goes to what nobody
   * waits for.
   */
  RequestBudget(int requests, int manifests) {
    int quarter = Math.max(1, requests / 4);
    most = requests - Math.max(quarter, manifests);
    mostUnhurried = quarter;
  }

  /** Counts requests that are open already. */
  void count(boolean pressing, int requests, double size) {
    open += requests;
    unhurried += pressing ? 0 : requests;
    bytes += size;
  }

  /** Takes one more request, if there is room. A lone one may have any size. */
  boolean take(boolean pressing, double size) {
    boolean fits = open < most && (open == 0 || bytes + size <= BYTES);
    if (!fits
        || (!pressing
            && (unhurried >= mostUnhurried || (unhurried > 0 && bytes + size > BYTES / 2)))) {
      return false;
    }
    count(pressing, 1, size);
    return true;
  }

  int open() {
    return open;
  }
}
