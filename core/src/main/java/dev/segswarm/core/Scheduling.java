package dev.segswarm.core;

/** How a loader chooses between origin and peers. */
public enum Scheduling {
  /** By deadline where the queued segments have one, and by priority where they do not. */
  DEADLINE,
  /** By priority alone, and with no messages but those of P2P Media Loader. */
  PRIORITY
}
