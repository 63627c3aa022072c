package org.teavm.classlib.java.security;

import java.nio.ByteBuffer;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.teavm.jso.JSBody;
import org.teavm.jso.JSBodyImport;
import org.teavm.jso.JSObject;
import org.teavm.jso.typedarrays.Int8Array;

/** {@code MessageDigest}, on the hashes of {@code src/main/ts/engine/hashes.ts}. */
public final class TMessageDigest {
  private final JSObject state;

  private TMessageDigest(JSObject state) {
    this.state = state;
  }

  public static TMessageDigest getInstance(String algorithm) throws NoSuchAlgorithmException {
    JSObject state = create(algorithm);
    if (state == null) {
      throw new NoSuchAlgorithmException(algorithm);
    }
    return new TMessageDigest(state);
  }

  /** Takes no constant time: a page compares only digests that are public. */
  public static boolean isEqual(byte[] one, byte[] other) {
    return Arrays.equals(one, other);
  }

  public void update(ByteBuffer bytes) {
    feed(state, Int8Array.fromJavaBuffer(bytes.slice()));
    bytes.position(bytes.limit());
  }

  public void update(byte[] bytes) {
    update(ByteBuffer.wrap(bytes));
  }

  public byte[] digest(byte[] bytes) {
    update(bytes);
    return digest();
  }

  /** Unlike the JDK's, the object cannot be used again. */
  public byte[] digest() {
    return finish(state).toJavaArray();
  }

  @JSBody(
      params = "algorithm",
      imports = @JSBodyImport(alias = "hashes", fromModule = "#hashes"),
      script = "return hashes.createHash(algorithm)")
  private static native @Nullable JSObject create(String algorithm);

  @JSBody(
      params = {"state", "bytes"},
      script = "state.update(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length))")
  private static native void feed(JSObject state, Int8Array bytes);

  @JSBody(params = "state", script = "return new Int8Array(state.digest())")
  private static native Int8Array finish(JSObject state);
}
