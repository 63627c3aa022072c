package dev.segswarm.core.internal;

import dev.segswarm.core.LoadException;
import dev.segswarm.storage.SegmentBytes;

/** Hears one attempt: a head, data and the end, or at any point a failure. */
public interface OriginListener {
  void onResponse(OriginResponse response);

  /** The next bytes, as they arrive. Never empty. */
  void onData(SegmentBytes data);

  /** All bytes came. A body shorter than its stated length is a failure instead. */
  void onComplete();

  void onFailure(LoadException failure);
}
