package dev.segswarm.core.internal;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Which content each name in a node's store stands for while streams are open. Tracks with one key
 * work as one, so two streams must not choose the same by accident. Only the loop may touch it.
 */
public final class KeyClaims {
  private record Claim(String content, int count) {}

  private final Map<String, Claim> claims = new HashMap<>();

  /** Holds a key until cancelled. Null if it is held for other content. */
  public @Nullable Cancellable claim(String key, String content) {
    Claim claim = claims.getOrDefault(key, new Claim(content, 0));
    if (!claim.content.equals(content)) {
      return null;
    }
    claims.put(key, new Claim(content, claim.count + 1));
    return () ->
        claims.computeIfPresent(
            key, (same, held) -> held.count == 1 ? null : new Claim(content, held.count - 1));
  }
}
