package dev.segswarm.trackerserver.internal.swarm;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.trackerserver.internal.protocol.Id;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import org.jspecify.annotations.Nullable;

/**
 * On what terms a client announces.
 *
 * @param scope peers meet only within one scope; empty for the one that is open to all
 * @param group whom the client prefers to meet
 * @param refusal why it may join no swarm, if it may not
 */
public record Pass(String scope, @Nullable String group, @Nullable String refusal) {
  /** Starts the id of each swarm in a scope, so that no info hash in the open one can name it. */
  private static final long SCOPED = 0x00FF_7363_6F70_6564L;

  /**
   * The swarm that an info hash stands for in this scope. The tracker cannot tell which stream an
   * info hash belongs to, and this way it need not: another stream's leads to an empty swarm.
   */
  public Id swarmOf(Id infoHash) {
    if (scope.isEmpty() && infoHash.head() != SCOPED) {
      return infoHash;
    }
    try {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      digest.update(infoHash.bytes());
      Id hash = Id.of(digest.digest(scope.getBytes(UTF_8)));
      return new Id(SCOPED, hash.middle(), hash.tail());
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every Java platform has SHA-256", e);
    }
  }
}
