package dev.segswarm.demo.internal.media;

import dev.segswarm.storage.SegmentBytes;

/** What a player reads at a time: a segment of a rendition, or a part of one in low-latency HLS. */
public record Part(StreamContent rendition, long index) {
  public SegmentBytes bytes() {
    return rendition.part(index);
  }
}
