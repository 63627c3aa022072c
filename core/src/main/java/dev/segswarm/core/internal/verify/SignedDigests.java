package dev.segswarm.core.internal.verify;

import dev.segswarm.core.RenditionId;
import dev.segswarm.core.internal.Crypto;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.wire.Frame;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.PrivateKey;
import java.security.PublicKey;

/** What signers and importers sign: the digest of each piece, bound to a stream and a segment. */
public final class SignedDigests {
  private static final String DIGESTS = "segswarm-digests-1";
  private static final String BINDING = "segswarm-binding-2";
  private static final String RECEIPT = "segswarm-receipt-2";

  private SignedDigests() {}

  /** Signs in the form that every version reads. */
  public static Frame.Signed sign(
      Crypto crypto, PrivateKey key, String stream, long number, SegmentBytes data, long millis) {
    ByteBuffer digests = PieceDigests.of(crypto, data);
    byte[] message = message(DIGESTS, stream, number, data.size(), millis, digests);
    ByteBuffer signature = ByteBuffer.wrap(crypto.sign(key, message));
    return new Frame.Signed(number, data.size(), millis, digests, signature, null);
  }

  /** Adds a second signature, which ties the first to one run of the signer and to the content. */
  static Frame.Signed bind(Crypto crypto, PrivateKey key, Frame.Signed signed, long run, long tag) {
    byte[] signature = crypto.sign(key, message(BINDING, "", run, 0, tag, signed.signature()));
    return new Frame.Signed(
        signed.number(),
        signed.size(),
        signed.signedAtMillis(),
        signed.digests(),
        signed.signature(),
        new Frame.Binding(run, tag, ByteBuffer.wrap(signature)));
  }

  static boolean verify(Crypto crypto, PublicKey key, String stream, Frame.Signed signed) {
    byte[] message =
        message(
            DIGESTS,
            stream,
            signed.number(),
            signed.size(),
            signed.signedAtMillis(),
            signed.digests());
    Frame.Binding binding = signed.binding();
    return PieceDigests.fit(signed.digests(), signed.size())
        && crypto.verify(key, message, bytesOf(signed.signature()))
        && (binding == null
            || crypto.verify(
                key,
                message(BINDING, "", binding.run(), 0, binding.contentTag(), signed.signature()),
                bytesOf(binding.signature())));
  }

  /** What the signature of a receipt covers. */
  static byte[] receiptMessage(
      String stream, long number, int size, boolean firstHand, ByteBuffer digests) {
    return message(RECEIPT, stream, number, size, firstHand ? 1 : 0, digests);
  }

  /** The same for signer and viewers, whichever dialect brought them together. */
  static String streamName(RenditionId rendition) {
    return rendition.streamSwarmId(Dialect.V2_3).orElse(rendition.key());
  }

  static byte[] bytesOf(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.remaining()];
    buffer.duplicate().get(bytes);
    return bytes;
  }

  private static byte[] message(
      String domain, String stream, long number, int size, long detail, ByteBuffer tail) {
    byte[] name = stream.getBytes(StandardCharsets.UTF_8);
    int fixed = domain.length() + 2 * Integer.BYTES + 2 * Long.BYTES;
    return ByteBuffer.allocate(fixed + name.length + tail.remaining())
        .put(domain.getBytes(StandardCharsets.US_ASCII))
        .putInt(name.length)
        .put(name)
        .putLong(number)
        .putInt(size)
        .putLong(detail)
        .put(tail.duplicate())
        .array();
  }
}
