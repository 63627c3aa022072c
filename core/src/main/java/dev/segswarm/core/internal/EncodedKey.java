package dev.segswarm.core.internal;

import java.security.PublicKey;

/** An Ed25519 public key in X.509 form, which each platform's {@link Crypto} takes. */
public final class EncodedKey implements PublicKey {
  private static final long serialVersionUID = 1L;

  private final byte[] encoded;

  /** Keeps the array. */
  public EncodedKey(byte[] encoded) {
    this.encoded = encoded;
  }

  @Override
  public String getAlgorithm() {
    return "EdDSA";
  }

  @Override
  public String getFormat() {
    return "X.509";
  }

  @Override
  public byte[] getEncoded() {
    return encoded;
  }
}
