package dev.segswarm.storage;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletionStage;

/**
 * Where a loader keeps whole segments.
 *
 * <p>The loader calls from its event loop, so no method but {@link #close} may block. A call sees
 * the effect of every earlier call, even of one whose stage has not completed yet.
 */
public interface SegmentStorage extends AutoCloseable {
  /** Keeps a segment, in place of any under the same key. */
  CompletionStage<Void> store(SegmentKey key, SegmentBytes data);

  /** Gives a segment, or empty if it is absent or damaged. This counts as a use of it. */
  CompletionStage<Optional<SegmentBytes>> get(SegmentKey key);

  /** Names the segments held for one rendition, in any order. */
  CompletionStage<List<SegmentKey>> list(String swarm);

  /**
   * Drops what has expired or is over the limit, except for the locked segments. Nothing is evicted
   * at any other time, so that the loader's announcements stay true.
   *
   * @return the segments that were dropped
   */
  CompletionStage<List<SegmentKey>> clean(Set<SegmentKey> locked);

  /** Drops one segment, if it is there. */
  CompletionStage<Void> remove(SegmentKey key);

  /** The bytes held for one rendition, if the store knows. A seeder plans with it, or estimates. */
  default OptionalLong bytesOf(String swarm) {
    return OptionalLong.empty();
  }

  /** What keeps the store from working as it should, if anything does. {@code /ready} shows it. */
  default Optional<String> problem() {
    return Optional.empty();
  }

  /** Finishes pending writes and releases memory, threads and files. */
  @Override
  void close();
}
