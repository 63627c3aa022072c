package dev.segswarm.trackerserver.internal.protocol;

/**
 * The size of a swarm.
 *
 * @param complete seeders
 * @param incomplete all other peers
 * @param downloaded peers that reported {@code completed} since the swarm was last empty
 */
public record Counts(long complete, long incomplete, long downloaded) {
  public static final Counts EMPTY = new Counts(0, 0, 0);
}
