package dev.segswarm.core.internal.schedule;

/** What a scheduler may know of a neighbour. */
public interface PeerView {
  /** Whether it uploads as well as takes. */
  boolean gives();

  /** Whether its word counts: it answers, and has kept its recent promises. */
  boolean isReliable(long now);

  boolean isSeeder();

  /** Whether it wants a segment, or is about to. */
  boolean wants(long number);

  /** Whether it has the uplink, and the will, to pass on what it fetches. */
  boolean isSource(long now);

  /** Whether it wants the segment and takes its turn in elections. A stock peer never does. */
  boolean standsFor(long number);

  /** Its part in the {@link Election}. */
  long seed();

  /** The upload rate that it has declared, in bytes per second, or -1. */
  long declaredRate();
}
