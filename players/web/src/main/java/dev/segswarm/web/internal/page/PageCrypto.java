package dev.segswarm.web.internal.page;

import dev.segswarm.core.internal.Crypto;
import dev.segswarm.storage.SegmentBytes;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.PrivateKey;
import java.security.PublicKey;
import org.teavm.jso.typedarrays.Int8Array;

/** Hashes and signature checks in script. WebCrypto answers later, and only on secure pages. */
final class PageCrypto implements Crypto {
  private final Browser browser;

  PageCrypto(Browser browser) {
    this.browser = browser;
  }

  @Override
  public byte[] sha256(SegmentBytes data) {
    try {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      data.buffers().forEach(digest::update);
      return digest.digest();
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("the scripts lack SHA-256", e);
    }
  }

  @Override
  public byte[] sign(PrivateKey key, byte[] message) {
    throw new UnsupportedOperationException("a page keeps no secret, so it does not sign");
  }

  @Override
  public Attester newAttester() {
    return (message, then) ->
        browser.attest(
            Int8Array.fromJavaArray(message),
            (key, signature) ->
                then.accept(new Attestation(key.copyToJavaArray(), signature.copyToJavaArray())));
  }

  @Override
  public void check(byte[] message, Attestation attestation, Runnable ifValid) {
    browser.check(
        Int8Array.fromJavaArray(message),
        Int8Array.fromJavaArray(attestation.key()),
        Int8Array.fromJavaArray(attestation.signature()),
        ifValid::run);
  }

  @Override
  public boolean verify(PublicKey key, byte[] message, byte[] signature) {
    return browser.verify(
        Int8Array.fromJavaArray(key.getEncoded()),
        Int8Array.fromJavaArray(message),
        Int8Array.fromJavaArray(signature));
  }
}
