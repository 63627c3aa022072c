package dev.segswarm.core.internal.schedule;

/**
 * Decides which segments go to the origin now, and which are left to peers. A scheduler is a value:
 * what it must remember is in the successor that its plan names.
 */
public interface Scheduler {
  Plan plan(SwarmView view);
}
