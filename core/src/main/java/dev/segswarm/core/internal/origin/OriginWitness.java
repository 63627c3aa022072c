package dev.segswarm.core.internal.origin;

import dev.segswarm.core.internal.download.Download;
import dev.segswarm.storage.SegmentBytes;

/** Is shown what the origin says of a segment, before that is added to the download. */
public interface OriginWitness {
  /** The origin has given the size. The download must have that size afterwards. */
  void onTrueSize(Download download, int size);

  void onOriginBytes(Download download, int offset, SegmentBytes data);
}
