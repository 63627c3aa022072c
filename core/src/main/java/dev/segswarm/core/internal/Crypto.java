package dev.segswarm.core.internal;

import dev.segswarm.storage.SegmentBytes;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.util.function.Consumer;

/** SHA-256 hashes and Ed25519 signatures, as the platform provides them. */
public interface Crypto {
  /** An Ed25519 public key of 32 bytes and its signature. Both are empty if nothing could sign. */
  @SuppressWarnings("ArrayRecordComponent") // It only carries the two to or from a frame.
  record Attestation(byte[] key, byte[] signature) {}

  /** Signs with a key that was made for it, and that is kept nowhere. */
  interface Attester {
    /** Answers on the loop, perhaps from within this call. */
    void attest(byte[] message, Consumer<Attestation> then);
  }

  Attester newAttester();

  /** Runs a task on the loop, perhaps from within this call, if a signature is valid. */
  void check(byte[] message, Attestation attestation, Runnable ifValid);

  /** The 32 bytes of the hash. The caller must not change them, as they may be shared. */
  byte[] sha256(SegmentBytes data);

  /** The 64 bytes of the signature. */
  byte[] sign(PrivateKey key, byte[] message);

  /** False also for a signature that is malformed. */
  boolean verify(PublicKey key, byte[] message, byte[] signature);
}
