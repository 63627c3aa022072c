package dev.segswarm.manifest.internal.dash;

import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Span;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;

/** An index that is being read, one fetch at a time. Each step is immutable. */
non-sealed interface FileIndex extends IndexStep {
  /** What the next step needs. */
  Resource wanted();

  /** Whether the file may well have no index there, or end before. */
  default boolean isGuess() {
    return false;
  }

  /** Reads what was wanted. Input that ends too soon throws a BufferUnderflowException. */
  IndexStep read(ByteBuffer bytes, Limits limits) throws ManifestException;

  /** Moves on by a count that comes from the input. */
  static void skip(ByteBuffer bytes, long count) {
    if (count < 0 || count > bytes.remaining()) {
      throw new BufferUnderflowException();
    }
    bytes.position(bytes.position() + (int) count);
  }

  static long offsetOf(Resource resource) {
    Span range = resource.range();
    return range == null ? 0 : range.offset();
  }
}
