package dev.segswarm.demo.simulation;

import dev.segswarm.demo.internal.media.StreamContent;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.SegmentKey;
import dev.segswarm.storage.SegmentStorage;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionStage;

/**
 * Stores the programme's own view of a segment in place of an equal one made of many pieces, so
 * that a thousand caches cost little memory. Wrong bytes are stored as they are.
 */
final class SharedPayloads implements SegmentStorage {
  private final SegmentStorage storage;
  private final List<StreamContent> renditions;

  SharedPayloads(SegmentStorage storage, List<StreamContent> renditions) {
    this.storage = storage;
    this.renditions = renditions;
  }

  @Override
  public CompletionStage<Void> store(SegmentKey key, SegmentBytes data) {
    for (StreamContent rendition : renditions) {
      SegmentBytes shared = rendition.content().apply(key.number());
      if (data.equals(shared)) {
        return storage.store(key, shared);
      }
    }
    return storage.store(key, data);
  }

  @Override
  public CompletionStage<Optional<SegmentBytes>> get(SegmentKey key) {
    return storage.get(key);
  }

  @Override
  public CompletionStage<List<SegmentKey>> list(String swarm) {
    return storage.list(swarm);
  }

  @Override
  public CompletionStage<List<SegmentKey>> clean(Set<SegmentKey> locked) {
    return storage.clean(locked);
  }

  @Override
  public CompletionStage<Void> remove(SegmentKey key) {
    return storage.remove(key);
  }

  @Override
  public void close() {
    storage.close();
  }
}
