package dev.segswarm.core.internal.upload;

/** Where one peer stands in the line of those who wait to hear that they may ask for pieces. */
final class Invitation {
  private boolean inLine;
  private boolean refused;
  private long quietUntil;
  private long openUntil;
  private boolean followsRefusal;

  /** Notes whether it is in the line, and tells whether it was. */
  boolean setInLine(boolean now) {
    boolean was = inLine;
    inLine = now;
    return was;
  }

  /** It was refused, and waits to hear that there is room. */
  boolean isRefused() {
    return refused;
  }

  /** It is not invited again before then. */
  long quietUntil() {
    return quietUntil;
  }

  /** An invitation is out, and room is kept for it, until then. */
  long openUntil() {
    return openUntil;
  }

  /** Whether it is all but sure to ask as soon as it may. */
  boolean isWaiting(long now) {
    return (refused && quietUntil <= now) || (followsRefusal && openUntil > now);
  }

  void onRefused(long until) {
    refused = true;
    quietUntil = until;
  }

  void onInvited(long until, long rest) {
    openUntil = until;
    quietUntil = until + rest;
    followsRefusal = refused;
    refused = false;
  }

  void onTakenUp() {
    openUntil = 0;
  }
}
