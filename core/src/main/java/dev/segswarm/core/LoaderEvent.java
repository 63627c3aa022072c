package dev.segswarm.core;

import dev.segswarm.storage.SegmentBytes;
import java.util.Optional;

/** What a loader reports. */
public sealed interface LoaderEvent {
  /**
   * A segment arrived whole and passed its checks.
   *
   * @param peerId the peer that sent the most, unless the origin sent more than all peers
   */
  record SegmentLoaded(LoadedSegment loaded, Optional<String> peerId) implements LoaderEvent {
    /** The segment as it was queued. */
    public Segment segment() {
      return loaded.segment();
    }

    /** Its bytes. */
    public SegmentBytes data() {
      return loaded.data();
    }
  }

  /** An attempt failed. The error says whether another follows at once. */
  record SegmentError(Segment segment, LoadException error, Optional<String> peerId)
      implements LoaderEvent {}

  /** A segment left the queue before it had loaded or failed. */
  record SegmentAbort(Segment segment) implements LoaderEvent {}

  /** A link to a peer opened. The address is empty if the peer hides it. */
  record PeerConnect(String id, String remoteAddress) implements LoaderEvent {}

  /** A link to a peer ended. */
  record PeerClose(String peerId) implements LoaderEvent {}

  /** Segment bytes arrived, whether or not they turn out to be of use. */
  record PieceBytesDownloaded(TransferMethod method, int bytes, Optional<String> peerId)
      implements LoaderEvent {}

  /** Segment bytes left for a peer. */
  record PieceBytesUploaded(TransferMethod method, int bytes, String peerId)
      implements LoaderEvent {}
}
