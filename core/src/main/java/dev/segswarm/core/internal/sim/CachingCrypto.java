package dev.segswarm.core.internal.sim;

import dev.segswarm.core.internal.Crypto;
import dev.segswarm.core.internal.jvm.JdkCrypto;
import dev.segswarm.storage.SegmentBytes;
import java.nio.ByteBuffer;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

/** Real hashes and signature checks, each computed once for all the viewers of a shard. */
final class CachingCrypto implements Crypto {
  private static final int REMEMBERED = 8192;

  private record Claim(PublicKey key, ByteBuffer message, ByteBuffer signature) {}

  private record Attested(ByteBuffer key, ByteBuffer message, ByteBuffer signature) {}

  private final Map<Attested, Boolean> attestations = new HashMap<>();
  private final Map<SegmentBytes, byte[]> digests = new HashMap<>();
  private final Map<Claim, Boolean> verdicts = new HashMap<>();

  @Override
  public byte[] sha256(SegmentBytes data) {
    return remember(digests, data, JdkCrypto.INSTANCE::sha256);
  }

  @Override
  public byte[] sign(PrivateKey key, byte[] message) {
    return JdkCrypto.INSTANCE.sign(key, message);
  }

  @Override
  public boolean verify(PublicKey key, byte[] message, byte[] signature) {
    Claim claim = new Claim(key, ByteBuffer.wrap(message), ByteBuffer.wrap(signature));
    return remember(verdicts, claim, unused -> JdkCrypto.INSTANCE.verify(key, message, signature));
  }

  @Override
  public Attester newAttester() {
    return JdkCrypto.INSTANCE.newAttester();
  }

  @Override
  public void check(byte[] message, Attestation attestation, Runnable ifValid) {
    Attested claim =
        new Attested(
            ByteBuffer.wrap(attestation.key()),
            ByteBuffer.wrap(message),
            ByteBuffer.wrap(attestation.signature()));
    if (remember(attestations, claim, unused -> isValid(message, attestation))) {
      ifValid.run();
    }
  }

  private static boolean isValid(byte[] message, Attestation attestation) {
    AtomicBoolean valid = new AtomicBoolean();
    JdkCrypto.INSTANCE.check(message, attestation, () -> valid.set(true));
    return valid.get();
  }

  private static <K, V> V remember(Map<K, V> known, K question, Function<K, V> compute) {
    if (known.size() >= REMEMBERED) {
      known.clear();
    }
    return known.computeIfAbsent(question, compute);
  }
}
