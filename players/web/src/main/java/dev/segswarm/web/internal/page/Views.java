package dev.segswarm.web.internal.page;

import java.nio.ByteBuffer;
import org.teavm.jso.typedarrays.Int8Array;

/** Shows the same memory to Java and to scripts, without a copy. */
final class Views {
  private Views() {}

  /** The array spans all of the view's memory, since TeaVM's buffers assume that it starts at 0. */
  static ByteBuffer buffer(Int8Array view) {
    byte[] all = new Int8Array(view.getBuffer()).toJavaArray();
    return ByteBuffer.wrap(all, view.getByteOffset(), view.getLength()).slice();
  }

  /** What remains in a buffer. */
  static Int8Array view(ByteBuffer buffer) {
    return Int8Array.fromJavaBuffer(buffer.slice());
  }
}
