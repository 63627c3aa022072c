package dev.segswarm.core.internal.jvm;

import dev.segswarm.core.internal.Crypto;
import dev.segswarm.core.internal.EncodedKey;
import dev.segswarm.storage.SegmentBytes;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;

/** The JDK's SHA-256 and Ed25519. Any thread may use it. */
public final class JdkCrypto implements Crypto {
  public static final Crypto INSTANCE = new JdkCrypto();

  private JdkCrypto() {}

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
