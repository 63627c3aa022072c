package dev.segswarm.trackerserver.internal.operator;

import dev.segswarm.common.internal.SharingPolicy;
import dev.segswarm.trackerserver.internal.access.Grant;
import dev.segswarm.trackerserver.internal.swarm.Pass;
import org.jspecify.annotations.Nullable;

/** One socket's interest in one stream, and on what terms. */
final class Watch {
  final String stream;
  @Nullable String group;
  boolean groupOnly;

  /** From the last good token, which a bad one does not replace. */
  @Nullable Grant grant;

  /** What the client was last told, so that it hears only of changes. */
  @Nullable SharingPolicy toldPolicy;

  boolean toldAdmitted;

  Watch(String stream) {
    this.stream = stream;
  }

  /** Why the client may not join a swarm that needs a token, if it may not. */
  @Nullable String tokenRefusal(long nowMillis) {
    if (grant == null) {
      return "this stream needs a token";
    }
    return grant.expiresAtMillis() > nowMillis ? null : "the token has expired";
  }

  /**
   * Who meets whom. Those who have a token meet only others with one for the same stream, and a
   * group that a token vouches for is another than one that viewers merely name.
   */
  Pass pass(boolean needsToken, @Nullable String refusal) {
    String vouched = grant == null ? null : grant.group();
    String name = vouched == null ? group : vouched;
    String scope = needsToken ? "stream\n" + stream + "\n" : "";
    if (groupOnly || (grant != null && grant.groupOnly())) {
      scope += (vouched == null ? "named\n" : "vouched\n") + name;
    }
    return new Pass(scope, name, refusal);
  }
}
