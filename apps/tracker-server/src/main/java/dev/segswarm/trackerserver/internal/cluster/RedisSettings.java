package dev.segswarm.trackerserver.internal.cluster;

import io.lettuce.core.RedisURI;
import java.time.Duration;
import java.util.List;

/**
 * How a node uses Redis.
 *
 * @param lease how long after its last heartbeat a node counts as dead
 * @param timeout how long Redis may take before it counts as down
 */
public record RedisSettings(List<RedisURI> servers, Duration lease, Duration timeout) {
  public static RedisSettings of(List<String> uris) {
    return new RedisSettings(
        uris.stream().map(RedisSettings::parse).toList(),
        Duration.ofSeconds(10),
        Duration.ofSeconds(3));
  }

  private static RedisURI parse(String uri) {
    try {
      return RedisURI.create(uri.strip());
    } catch (RuntimeException e) {
      // Lettuce's message would repeat the URI, password and all.
      throw new IllegalArgumentException(
          "A Redis URI must look like redis://host:6379 or rediss://user:password@host,"
              + " with special characters in the password percent-encoded");
    }
  }

  @Override
  public String toString() {
    return servers.size() + " Redis servers";
  }
}
