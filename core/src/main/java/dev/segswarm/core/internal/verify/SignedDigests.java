package dev.segswarm.core.internal.verify;

import dev.segswarm.core.internal.Crypto;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Pieces;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.PrivateKey;
import java.security.PublicKey;

/** What a signer signs: the digest of each piece, bound to a stream, a segment and a time. */
public final class SignedDigests {
  /** Half of a SHA-256: finding other bytes for a given digest still takes 2^128 steps. */
  private static final int DIGEST_BYTES = 16;

  private static final byte[] DOMAIN = "segswarm-digests-1".getBytes(StandardCharsets.US_ASCII);

  private SignedDigests() {}

  public static Frame.Signed sign(
      Crypto crypto, PrivateKey key, String stream, long number, SegmentBytes data, long millis) {
    int size = data.size();
    ByteBuffer digests = ByteBuffer.allocate(Pieces.count(size) * DIGEST_BYTES);
    for (int index = 0; index < Pieces.count(size); index++) {
      SegmentBytes piece = data.slice(Pieces.start(size, index), Pieces.start(size, index + 1));
      digests.put(crypto.sha256(piece), 0, DIGEST_BYTES);
    }
    digests.flip();
    byte[] signature = crypto.sign(key, message(stream, number, size, millis, digests));
    return new Frame.Signed(number, size, millis, digests, ByteBuffer.wrap(signature));
  }

  static boolean verify(Crypto crypto, PublicKey key, String stream, Frame.Signed signed) {
    if (signed.digests().remaining() != Pieces.count(signed.size()) * DIGEST_BYTES) {
      return false;
    }
    byte[] signature = new byte[signed.signature().remaining()];
    signed.signature().duplicate().get(signature);
    byte[] message =
        message(stream, signed.number(), signed.size(), signed.signedAtMillis(), signed.digests());
    return crypto.verify(key, message, signature);
  }

  /** Whether a piece is the one that was signed. */
  static boolean matches(Crypto crypto, Frame.Signed signed, int index, SegmentBytes piece) {
    ByteBuffer digest = ByteBuffer.wrap(crypto.sha256(piece), 0, DIGEST_BYTES);
    return digest.equals(signed.digests().slice(index * DIGEST_BYTES, DIGEST_BYTES));
  }

  private static byte[] message(
      String stream, long number, int size, long millis, ByteBuffer digests) {
    byte[] name = stream.getBytes(StandardCharsets.UTF_8);
    int fixed = DOMAIN.length + 2 * Integer.BYTES + 2 * Long.BYTES;
    return ByteBuffer.allocate(fixed + name.length + digests.remaining())
        .put(DOMAIN)
        .putInt(name.length)
        .put(name)
        .putLong(number)
        .putInt(size)
        .putLong(millis)
        .put(digests.duplicate())
        .array();
  }
}
