package dev.segswarm.core.internal.schedule;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.core.LoaderSettings;

/** A segment that is wanted and not here yet. Sets of pieces are as in {@link Pieces}. */
public record WantedSegment(
    long number, Need need, Progress progress, Limits limits, Decisions decisions, Supply supply) {
  /**
   * Taken from the track that needs the segment soonest.
   *
   * @param due when it is needed, or never if the queue has no deadlines
   * @param awaited a player is waiting for its bytes
   * @param followsPlayer its priority counts from a player's playhead
   */
  public record Need(
      long wantedAt,
      long due,
      int priority,
      boolean awaited,
      boolean followsPlayer,
      LoaderSettings settings) {}

  /**
   * What has come, and what is under way.
   *
   * @param size the known size, or else the expected one
   * @param unchecked the pieces that are here, and wait for a check
   * @param askedOfOrigin the pieces that the origin's transfers have yet to bring
   * @param progressAt when bytes last came
   * @param originSilentSince since when a transfer that could be raced has brought nothing, or
   *     never
   */
  public record Progress(
      int size,
      int received,
      int bytesFromPeers,
      long missing,
      long unchecked,
      long askedOfPeers,
      long askedOfOrigin,
      int transfers,
      long startedAt,
      long progressAt,
      long originSilentSince) {}

  /**
   * What narrows the choice of source.
   *
   * @param ranges the origin can be asked for just the missing pieces
   * @param retrying the origin's last attempt failed
   * @param checkable peers may be used, and their bytes could be checked
   * @param checkableAt until when it is worth waiting for that
   * @param checkPatience how long a running check of peers' bytes may take once the segment is
   *     urgent; 0 if it has failed, and never if no bytes wait for one
   * @param asPlayerAlone the origin may get only the request that the player itself would make now
   */
  public record Limits(
      boolean ranges,
      boolean originOnly,
      long originPausedUntil,
      boolean retrying,
      boolean checkable,
      long checkableAt,
      long checkPatience,
      boolean asPlayerAlone) {
    /** For an origin that takes any request. */
    public Limits(
        boolean ranges,
        boolean originOnly,
        long originPausedUntil,
        boolean retrying,
        boolean checkable,
        long checkableAt,
        long checkPatience) {
      this(
          ranges,
          originOnly,
          originPausedUntil,
          retrying,
          checkable,
          checkableAt,
          checkPatience,
          false);
    }

    /** These limits, for an origin that takes only a player's requests, and none before a time. */
    public Limits asPlayerAlone(long pausedUntil) {
      return new Limits(
          ranges,
          originOnly,
          Math.max(originPausedUntil, pausedUntil),
          retrying,
          checkable,
          checkableAt,
          checkPatience,
          true);
    }
  }

  /** What earlier plans have decided. */
  public record Decisions(long urgentSince, boolean elected, long peersPausedUntil) {
    public static final Decisions NONE = new Decisions(NEVER, false, LONG_AGO);

    public boolean isUrgent() {
      return urgentSince != NEVER;
    }

    public Decisions withUrgentSince(long time) {
      return new Decisions(time, elected, peersPausedUntil);
    }

    public Decisions withElected(boolean isElected) {
      return new Decisions(urgentSince, isElected, peersPausedUntil);
    }

    public Decisions withPeersPausedUntil(long time) {
      return new Decisions(urgentSince, elected, time);
    }
  }

  /**
   * What neighbours have said of the segment. It is worked out on demand, as most passes skip it.
   */
  public interface Supply {
    /** When they were first told that it is wanted. */
    long askedAt();

    /** Whether all of them have answered, or have had their time to. */
    boolean isAnswered(long now);

    /** Whether any has it or is getting it. */
    boolean isOffered();

    /** The pieces that reliable ones can give. */
    long available(long now);

    /** When a reliable one last promised it or got more of it. */
    long promisedAt(long now);

    /** When one first had pieces; now while a proven one waits for the origin; or long ago. */
    long flowingSince(long now);

    /** Whether a reliable one within a round trip has some of it, or has yet to say. */
    boolean mayBeWithin(long roundTrip, long now);

    /** Whether what they were asked for will come by a time, as far as is known. */
    boolean arrivesBy(long time, long now);
  }
}
