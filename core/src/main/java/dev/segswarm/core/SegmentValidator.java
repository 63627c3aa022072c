package dev.segswarm.core;

import dev.segswarm.storage.SegmentBytes;
import java.util.Optional;
import java.util.concurrent.CompletionStage;

/** Checks each segment before it is played, stored or shared. */
@FunctionalInterface
public interface SegmentValidator {
  /**
   * Accepts the bytes by completing, and rejects them by failing or throwing.
   *
   * @param method {@code P2P} if any of the bytes came from a peer
   * @param peerId the peer that sent the most
   */
  CompletionStage<?> validate(
      Segment segment, SegmentBytes data, TransferMethod method, Optional<String> peerId);
}
