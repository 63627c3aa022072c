package dev.segswarm.trackerserver.internal.access;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a valid token allows.
 *
 * @param streams their names, or {@code *} for all
 * @param group the viewer's group, if the token's issuer names one
 * @param groupOnly whether the viewer meets only that group
 */
public record Grant(
    List<String> streams, @Nullable String group, boolean groupOnly, long expiresAtMillis) {
  public boolean covers(String stream) {
    return streams.contains(stream) || streams.contains("*");
  }
}
