package dev.segswarm.core.internal.sim;

/** What lies between a host and the internet, which decides the peers that it can connect to. */
public enum Nat {
  OPEN,
  RESTRICTED,
  SYMMETRIC,
  BLOCKED;

  boolean canMeet(Nat other) {
    if (this == BLOCKED || other == BLOCKED) {
      return false;
    }
    return this == OPEN || other == OPEN || (this == RESTRICTED && other == RESTRICTED);
  }
}
