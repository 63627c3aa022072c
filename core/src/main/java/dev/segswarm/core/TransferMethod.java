package dev.segswarm.core;

/** Which way bytes travelled. */
public enum TransferMethod {
  /** From the origin. */
  HTTP,
  /** From or to a peer. */
  P2P
}
