package dev.segswarm.player.internal.history;

import dev.segswarm.core.RenditionId;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.KeyClaims;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.player.internal.history.OriginSamples.Verdict;
import dev.segswarm.storage.SegmentKey;
import dev.segswarm.transport.Dialect;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Chooses one stream's keys in the store. A query in its URL may pick the video or be a token. So
 * the key without the query is used unless another video has it, and a new token finds the segments
 * that the old one fetched.
 */
public final class StoreKeys {
  private static final int SAMPLES = 4;

  private final KeyClaims claims;
  private final Map<String, String> chosen = new HashMap<>();
  private final List<Cancellable> held = new ArrayList<>();
  private boolean closed;

  public StoreKeys(KeyClaims claims) {
    this.claims = claims;
  }

  /**
   * Takes the key without the query for a rendition, if that has nothing or the same bytes.
   *
   * @param own the key with a digest of the query
   * @param name tells renditions apart that may come to swap their keys
   */
  public void tryPlain(
      String own,
      String plain,
      String name,
      SegmentList list,
      OriginSamples samples,
      Runnable then) {
    Runnable take =
        () -> {
          take(own + name, plain);
          then.run();
        };
    samples.stored(
        own,
        ours -> {
          if (!ours.isEmpty() || chosen.containsKey(own + name)) {
            then.run();
            return;
          }
          samples.stored(
              plain,
              stored -> {
                List<SegmentKey> listed =
                    stored.stream().filter(each -> list.indexOfNumber(each.number()) >= 0).toList();
                if (stored.isEmpty()) {
                  take.run();
                } else {
                  samples.compare(
                      listed,
                      SAMPLES,
                      list::byNumber,
                      verdict -> (verdict == Verdict.SAME ? take : then).run());
                }
              });
        });
  }

  /** The rendition under the key that it has in the store from now on. */
  public RenditionId of(RenditionId id, String name) {
    String content = id.key() + name;
    take(content, id.key());
    String key = chosen.computeIfAbsent(content, taken -> id.key() + "-n" + name);
    RenditionId renamed = RenditionId.unshared(key);
    for (Dialect dialect : Dialect.values()) {
      String swarm = id.streamSwarmId(dialect).orElse(null);
      renamed =
          swarm == null ? renamed : renamed.sharedIn(dialect, swarm, id.numberOffset(dialect));
    }
    return renamed;
  }

  public void close() {
    closed = true;
    held.forEach(Cancellable::cancel);
    held.clear();
  }

  private void take(String content, String key) {
    Cancellable claim = closed || chosen.containsKey(content) ? null : claims.claim(key, content);
    if (claim != null) {
      held.add(claim);
      chosen.put(content, key);
    }
  }
}
