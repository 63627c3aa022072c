package dev.segswarm.core;

import dev.segswarm.core.internal.NodeStatus;

/** A node's totals since it started. Bytes are segment bytes, rejected ones included. */
public final class Traffic {
  private final long httpBytes;
  private final long p2pBytes;
  private final long uploadedBytes;
  private final int peers;

  Traffic(NodeStatus status) {
    httpBytes = status.httpBytes();
    p2pBytes = status.p2pBytes();
    uploadedBytes = status.uploadedBytes();
    peers = status.peerCount();
  }

  /** Bytes from the origin. */
  public long httpBytes() {
    return httpBytes;
  }

  /** Bytes from peers. */
  public long p2pBytes() {
    return p2pBytes;
  }

  /** Bytes sent to peers. */
  public long uploadedBytes() {
    return uploadedBytes;
  }

  /** The peers connected now. One that shares several renditions counts once. */
  public int peers() {
    return peers;
  }

  /** The share of the bytes that came from peers, from 0 to 1. */
  public double offload() {
    return p2pBytes == 0 ? 0 : (double) p2pBytes / (p2pBytes + httpBytes);
  }

  @Override
  public String toString() {
    return "http "
        + httpBytes
        + ", p2p "
        + p2pBytes
        + ", uploaded "
        + uploadedBytes
        + ", peers "
        + peers;
  }
}
