package dev.segswarm.acceptance.platform;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.internal.Crypto;
import dev.segswarm.fixtures.Responses;
import dev.segswarm.storage.SegmentBytes;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class CryptoContractTest extends PlatformContract {
  @Test
  void theHashIsSha256HoweverTheBytesAreCut() {
    List<ByteBuffer> parts = List.of(UTF_8.encode("a"), UTF_8.encode("bc"));

    assertThat(hash(SegmentBytes.wrap("abc".getBytes(UTF_8))))
        .isEqualTo("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad")
        .isEqualTo(hash(SegmentBytes.wrap(parts)));
    assertThat(hash(SegmentBytes.empty()))
        .isEqualTo("e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855");
  }

  @Test
  void aSignatureIsEd25519() throws GeneralSecurityException {
    KeyPair keys = newKeys();
    byte[] message = Responses.noise("message", 100);
    Signature reference = Signature.getInstance("Ed25519");
    reference.initSign(keys.getPrivate());
    reference.update(message);

    assertThat(machine.crypto().sign(keys.getPrivate(), message))
        .hasSize(64)
        .isEqualTo(reference.sign());
  }

  @Test
  void aSignatureHoldsOnlyForItsKeyAndMessage() throws GeneralSecurityException {
    Crypto crypto = machine.crypto();
    KeyPair keys = newKeys();
    byte[] message = Responses.noise("message", 100);
    byte[] signature = crypto.sign(keys.getPrivate(), message);

    assertThat(crypto.verify(keys.getPublic(), message, signature)).isTrue();
    assertThat(crypto.verify(newKeys().getPublic(), message, signature)).isFalse();
    assertThat(crypto.verify(keys.getPublic(), Responses.noise("other", 100), signature)).isFalse();
    assertThat(crypto.verify(keys.getPublic(), message, Responses.noise("forged", 64))).isFalse();
    assertThat(crypto.verify(keys.getPublic(), message, Arrays.copyOf(signature, 63))).isFalse();
    assertThat(crypto.verify(keys.getPublic(), message, new byte[0])).isFalse();
  }

  @Test
  void anAttestationHoldsOnlyForItsMessageAndItsOwnKey() {
    Crypto crypto = machine.crypto();
    byte[] message = Responses.noise("message", 100);
    List<Crypto.Attestation> made = new ArrayList<>();
    crypto.newAttester().attest(message, made::add);
    crypto.newAttester().attest(message, made::add);
    byte[] signature = made.get(0).signature();
    List<String> valid = new ArrayList<>();

    crypto.check(message, made.get(0), () -> valid.add("as made"));
    crypto.check(Responses.noise("other", 100), made.get(0), () -> valid.add("another message"));
    crypto.check(
        message,
        new Crypto.Attestation(made.get(1).key(), signature),
        () -> valid.add("another key"));
    crypto.check(
        message, new Crypto.Attestation(new byte[3], signature), () -> valid.add("no key"));

    assertThat(valid).containsExactly("as made");
  }

  private String hash(SegmentBytes data) {
    return HexFormat.of().formatHex(machine.crypto().sha256(data));
  }

  private static KeyPair newKeys() throws GeneralSecurityException {
    return KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
  }
}
