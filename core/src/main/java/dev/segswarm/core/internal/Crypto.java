package dev.segswarm.core.internal;

import dev.segswarm.storage.SegmentBytes;
import java.security.PrivateKey;
import java.security.PublicKey;

/** SHA-256 hashes and Ed25519 signatures, as the platform provides them. */
public interface Crypto {
  /** The 32 bytes of the hash. The caller must not change them, as they may be shared. */
  byte[] sha256(SegmentBytes data);

  /** The 64 bytes of the signature. */
  byte[] sign(PrivateKey key, byte[] message);

  /** False also for a signature that is malformed. */
  boolean verify(PublicKey key, byte[] message, byte[] signature);
}
