package dev.segswarm.core;

import dev.segswarm.transport.Dialect;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a rendition is called in the store, and in each dialect that shares it. Immutable. */
public final class RenditionId {
  private record Wire(String streamSwarmId, long numberOffset) {}

  private final String key;
  private final Map<Dialect, Wire> wires;

  private RenditionId(String key, Map<Dialect, Wire> wires) {
    if (Objects.requireNonNull(key, "key").isEmpty()) {
      throw new IllegalArgumentException("a stream swarm id must not be empty");
    }
    this.key = key;
    this.wires = wires;
  }

  /** A rendition with the same stream swarm id, and the same numbers, in every dialect. */
  public static RenditionId of(String streamSwarmId) {
    RenditionId id = unshared(streamSwarmId);
    for (Dialect dialect : Dialect.values()) {
      id = id.sharedIn(dialect, streamSwarmId, 0);
    }
    return id;
  }

  /** A rendition that is stored under a key, and shared in no dialect yet. */
  public static RenditionId unshared(String key) {
    return new RenditionId(key, new EnumMap<>(Dialect.class));
  }

  /**
   * This rendition, also shared in a dialect.
   *
   * @param numberOffset added to a segment's sequence, it gives the number in that dialect
   */
  public RenditionId sharedIn(Dialect dialect, String streamSwarmId, long numberOffset) {
    Map<Dialect, Wire> more = new EnumMap<>(wires);
    more.put(dialect, new Wire(Objects.requireNonNull(streamSwarmId), numberOffset));
    return new RenditionId(key, more);
  }

  /** The name in the store. Loaders of one node that use the same key work as one. */
  public String key() {
    return key;
  }

  /** The stream swarm id in a dialect, or empty if the rendition is not shared in it. */
  public Optional<String> streamSwarmId(Dialect dialect) {
    return Optional.ofNullable(wires.get(dialect)).map(Wire::streamSwarmId);
  }

  /** See {@link #sharedIn}. */
  public long numberOffset(Dialect dialect) {
    Wire wire = wires.get(dialect);
    return wire == null ? 0 : wire.numberOffset;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RenditionId that && key.equals(that.key) && wires.equals(that.wires);
  }

  @Override
  public int hashCode() {
    return key.hashCode();
  }

  @Override
  public String toString() {
    return key;
  }
}
