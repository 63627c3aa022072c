package dev.segswarm.player.internal.seed;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.storage.DiskStorage;

/** What is left of the cache in one pass, in bytes and in segments. */
final class Room {
  private double bytes;
  private double segments;

  private Room(double bytes, double segments) {
    this.bytes = bytes;
    this.segments = segments;
  }

  /** A share of the node's cache. A store of the application's own goes by the limit on bytes. */
  static Room of(Engine engine, double share) {
    LoaderSettings settings = engine.settings();
    long bytes = capacityOf(engine);
    boolean counted = settings.segmentsStorage().isEmpty();
    return new Room(
        share * bytes, counted ? share * settings.cachedSegmentsCount() : Double.MAX_VALUE);
  }

  static long capacityOf(Engine engine) {
    return engine.storage() instanceof DiskStorage disk
        ? disk.capacity()
        : engine.settings().cachedSegmentsBytes();
  }

  boolean fits(double size) {
    return segments >= 1 && bytes >= size;
  }

  void take(int count, double size) {
    segments -= count;
    bytes -= count * size;
  }
}
