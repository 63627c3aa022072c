package dev.segswarm.core.internal.jvm;

import dev.segswarm.core.internal.Crypto;
import dev.segswarm.core.internal.EncodedKey;
import dev.segswarm.storage.SegmentBytes;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.util.Arrays;

/** The JDK's SHA-256 and Ed25519. Any thread may use it. */
public final class JdkCrypto implements Crypto {
  public static final Crypto INSTANCE = new JdkCrypto();

  /** What X.509 puts before the 32 bytes of an Ed25519 key. */
  private static final byte[] KEY_HEADER = {
    0x30, 0x2a, 0x30, 5, 6, 3, 0x2b, 0x65, 0x70, 3, 0x21, 0
  };

  private JdkCrypto() {}

  @Override
  public Attester newAttester() {
    try {
      KeyPair keys = KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
      byte[] encoded = keys.getPublic().getEncoded();
      byte[] key = Arrays.copyOfRange(encoded, KEY_HEADER.length, encoded.length);
      return (message, then) -> then.accept(new Attestation(key, sign(keys.getPrivate(), message)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this JVM lacks Ed25519", e);
    }
  }

  @Override
  public void check(byte[] message, Attestation attestation, Runnable ifValid) {
    byte[] encoded = Arrays.copyOf(KEY_HEADER, KEY_HEADER.length + attestation.key().length);
    System.arraycopy(attestation.key(), 0, encoded, KEY_HEADER.length, attestation.key().length);
    PublicKey key;
    try {
      key = KeyFactory.getInstance("Ed25519").generatePublic(new X509EncodedKeySpec(encoded));
    } catch (GeneralSecurityException malformed) {
      return;
    }
    if (verify(key, message, attestation.signature())) {
      ifValid.run();
    }
  }

  @Override
  public byte[] sha256(SegmentBytes data) {
    try {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      data.buffers().forEach(digest::update);
      return digest.digest();
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this JVM lacks SHA-256", e);
    }
  }

  @Override
  public byte[] sign(PrivateKey key, byte[] message) {
    try {
      Signature signer = Signature.getInstance("Ed25519");
      signer.initSign(key);
      signer.update(message);
      return signer.sign();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("cannot sign with this key", e);
    }
  }

  @Override
  public boolean verify(PublicKey key, byte[] message, byte[] signature) {
    try {
      Signature verifier = Signature.getInstance("Ed25519");
      verifier.initVerify(
          key instanceof EncodedKey
              ? KeyFactory.getInstance("Ed25519")
                  .generatePublic(new X509EncodedKeySpec(key.getEncoded()))
              : key);
      verifier.update(message);
      return verifier.verify(signature);
    } catch (GeneralSecurityException malformed) {
      return false;
    }
  }
}
