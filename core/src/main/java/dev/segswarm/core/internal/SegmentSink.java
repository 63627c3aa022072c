package dev.segswarm.core.internal;

import dev.segswarm.core.LoadException;
import dev.segswarm.storage.SegmentBytes;
import java.util.Map;

/** Takes a segment's bytes in order: a start, data and the end, or at any point a failure. */
public interface SegmentSink {
  /**
   * Comes just before the first data.
   *
   * @param size the whole length, or -1 while the origin is still producing the segment
   * @param originHeaders the origin's response headers, in lower case; empty if it sent none of it
   */
  void onStart(long size, Map<String, String> originHeaders);

  void onData(SegmentBytes data);

  void onComplete();

  void onFailure(LoadException failure);
}
