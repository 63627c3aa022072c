package dev.segswarm.core.internal.peer;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MINUTE;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What checks have shown of one peer. An origin may fill the part between two discontinuities
 * differently for each viewer, as with advertisements, so a sample speaks for its own part alone.
 */
public final class Trust {
  /** More than the queue can span. A part that is forgotten is checked again. */
  private static final int PARTS_KEPT = 64;

  private static final int CONTRIBUTIONS_KEPT = 256;

  /** An honest relay loses next to nothing by being suspect, so it need not be short. */
  private static final long SUSPICION = 5 * MINUTE;

  private enum Level {
    UNCHECKED,
    /** A sample of its bytes has matched the origin's. */
    VOUCHED,
    /** It was vouched for, and has been picked for another check at random. */
    SAMPLED
  }

  private final Map<Long, Boolean> sameByDiscontinuity = new LinkedHashMap<>(2);
  private final ArrayDeque<Long> contributions = new ArrayDeque<>(4);
  private Level level = Level.UNCHECKED;
  private long suspectUntil = LONG_AGO;
  private long differedIn = -1;
  private long imported = -1;
  private boolean accusedFalsely;

  /** Most streams have no discontinuity, and every piece asks about it. */
  private long lastSame = -1;

  public boolean isVouched(long discontinuity) {
    return level == Level.VOUCHED && isSame(discontinuity);
  }

  /** Whether it was vouched for, and is only being checked again. */
  public boolean isSampled(long discontinuity) {
    return level == Level.SAMPLED && isSame(discontinuity);
  }

  /** Whether its media after a discontinuity was found to be ours. */
  public boolean isSame(long discontinuity) {
    return discontinuity == lastSame || sameByDiscontinuity.getOrDefault(discontinuity, false);
  }

  /** Whether its media after a discontinuity was found not to be ours. */
  public boolean differs(long discontinuity) {
    return discontinuity != lastSame && !sameByDiscontinuity.getOrDefault(discontinuity, true);
  }

  /** Notes how a sample compared with the origin's. */
  public void onSample(long discontinuity, boolean same) {
    level = same ? Level.VOUCHED : level;
    sameByDiscontinuity.remove(discontinuity);
    sameByDiscontinuity.put(discontinuity, same);
    lastSame = same ? discontinuity : -1;
    if (sameByDiscontinuity.size() > PARTS_KEPT) {
      sameByDiscontinuity.remove(sameByDiscontinuity.keySet().iterator().next());
    }
  }

  /** Has its next bytes checked, though it is not in doubt. */
  public void sample() {
    level = Level.SAMPLED;
  }

  /** Has its next bytes checked like a stranger's. */
  public void doubt() {
    level = Level.UNCHECKED;
  }

  /** It has sent wrong bytes, perhaps in good faith. */
  public void suspect(long now) {
    suspectUntil = now + SUSPICION;
  }

  public boolean isSuspect(long now) {
    return now < suspectUntil;
  }

  /** Notes a segment in which it differs, and tells whether it has differed in another before. */
  public boolean differsAgain(long number) {
    boolean again = differedIn >= 0 && differedIn != number;
    differedIn = number;
    return again;
  }

  /** It has signed that it had a whole segment from the origin. */
  void onImported(long number) {
    imported = number;
  }

  /** Whether a segment is the last of which it has signed that. */
  public boolean hasImported(long number) {
    return number == imported;
  }

  /** It called a receipt false, and the origin did not bear that out. */
  public void onFalseAccusation() {
    accusedFalsely = true;
  }

  public boolean hasAccusedFalsely() {
    return accusedFalsely;
  }

  /** Voids all checks, as when its stream or ours has restarted. */
  public void reset() {
    doubt();
    sameByDiscontinuity.clear();
    lastSame = -1;
  }

  /** Gives the latest segments that it had a part in, and forgets them. */
  public List<Long> takeContributions() {
    List<Long> all = new ArrayList<>(contributions);
    contributions.clear();
    return all;
  }

  void addContribution(long number) {
    contributions.add(number);
    if (contributions.size() > CONTRIBUTIONS_KEPT) {
      contributions.remove();
    }
  }
}
