package dev.segswarm.core.internal.http;

import dev.segswarm.storage.SegmentBytes;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A body, piece by piece. */
interface Chunks {
  /** Waits for the next piece, which may be empty. Null at the end. */
  @Nullable SegmentBytes next() throws IOException;
}
