package dev.segswarm.core.internal.origin;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.RequestKind;

/**
 * What one origin server has shown of itself. Most take any number of requests and answer at once.
 * A packager may need long for each, and a transcoder may drop one request for the next.
 */
public final class OriginHabits {
  /** Long enough for the requests that were under way to end, and for one to be made alone. */
  private static final long TRIAL = 10 * SECOND;

  /** One request that fails beside a good one may be chance. Two such pairs in a row hardly are. */
  private static final int STRIKES = 2;

  // A wrong verdict costs sharing and a right one saves a stall, so it is short at first.
  private static final long FIRST_VERDICT = MINUTE;
  private static final long LONGEST_VERDICT = 30 * MINUTE;

  /** A node that peers supply may not ask again for long, and then has no newer evidence. */
  private static final long SLOW_FOR = 30 * SECOND;

  private boolean quickWithSegments;
  private boolean quickWithDocuments;
  private long lateAt = LONG_AGO;
  private long slowUntil = LONG_AGO;
  private long longestWait;
  private boolean takesSeveral;
  private int strikes;
  private long trialUntil = LONG_AGO;
  private long singleUntil = LONG_AGO;
  private long verdict = FIRST_VERDICT;
  private long pausedUntil = LONG_AGO;

  /**
   * Whether it must get only the requests that the player would make without us: nothing ahead of
   * time, no second request for one segment, and no parts of one.
   */
  public boolean mustBeAskedAsPlayerAlone(long now) {
    return now < slowUntil || now < trialUntil || now < singleUntil || now < pausedUntil;
  }

  /** Whether it has yet to show that it sends a segment without delay. */
  public boolean isUntried() {
    return !quickWithSegments;
  }

  /** The end of the pause for which it has asked. */
  public long pausedUntil() {
    return pausedUntil;
  }

  void pauseUntil(long time) {
    pausedUntil = Math.max(pausedUntil, time);
  }

  boolean hasBeenQuick(RequestKind kind) {
    return kind == RequestKind.SEGMENT ? quickWithSegments : quickWithDocuments;
  }

  /** How long a request for a segment may be silent whatever its own time-out is. */
  long patience(long now) {
    return now < slowUntil ? 2 * longestWait : 0;
  }

  void onQuickAnswer(RequestKind kind) {
    quickWithSegments |= kind == RequestKind.SEGMENT;
    quickWithDocuments |= kind != RequestKind.SEGMENT;
  }

  /** A segment came with no long wait before or within it. */
  void onPromptSegment() {
    lateAt = LONG_AGO;
    slowUntil = LONG_AGO;
  }

  /** A segment came after a long wait. Those that were under way together met one outage. */
  void onLateSegment(long askedAt, long waited, long now) {
    if (!quickWithSegments || (lateAt != LONG_AGO && askedAt >= lateAt)) {
      longestWait = waited;
      slowUntil = now + SLOW_FOR + waited;
    }
    lateAt = now;
  }

  /**
   * Whether two requests for one rendition have overlapped, and both been served, the last time.
   */
  boolean takesSeveral() {
    return takesSeveral;
  }

  void onBothServed() {
    takesSeveral = true;
    strikes = 0;
    trialUntil = LONG_AGO;
  }

  /** A request failed beside another, whose outcome may not be known yet. */
  void onCrowdedFailure(long now) {
    trialUntil = now + TRIAL;
  }

  /** Of two requests that overlapped, one was served and the other failed. */
  void onOnlyOneServed(long now) {
    takesSeveral = false;
    if (++strikes >= STRIKES && now >= singleUntil) {
      singleUntil = now + verdict;
      verdict = Math.min(LONGEST_VERDICT, 2 * verdict);
    }
  }

  /** A request that was alone has ended. If it failed, other failures prove nothing either. */
  void onAlone(boolean served) {
    trialUntil = LONG_AGO;
    strikes = served ? strikes : 0;
  }
}
