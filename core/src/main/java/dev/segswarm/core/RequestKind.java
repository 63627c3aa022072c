package dev.segswarm.core;

/** What a request to the origin is for. */
public enum RequestKind {
  /** A playlist or manifest. */
  MANIFEST,
  /** A decryption key. */
  KEY,
  /** A media or initialization segment, or a part of one. */
  SEGMENT,
  /** Anything else, such as a hash list or the time. */
  OTHER
}
