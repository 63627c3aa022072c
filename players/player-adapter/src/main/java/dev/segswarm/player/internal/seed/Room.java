package dev.segswarm.player.internal.seed;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.storage.DiskStorage;

/** What is left of the cache in one pass, in bytes and in segments. */
final class Room {
  private double bytes;
  private double segments;
  private boolean untouched = true;

  private Room(double bytes, double segments) {
    this.bytes = bytes;
    this.segments = segments;
  }

  /** A share of the node's cache. A store of the application's own goes by the limit on bytes. */
  static Room of(Engine engine, double share) {
    LoaderSettings settings = engine.settings();
    long bytes = capacityOf(engine);
    boolean counted = countsSegments(settings);
    return new Room(
        share * bytes, counted ? share * settings.cachedSegmentsCount() : Double.MAX_VALUE);
  }

  static long capacityOf(Engine engine) {
    return engine.storage() instanceof DiskStorage disk
        ? disk.capacity()
        : engine.settings().cachedSegmentsBytes();
  }

  /** Whether the node's cache has a limit on the number of segments too. */
  static boolean countsSegments(LoaderSettings settings) {
    return settings.segmentsStorage().isEmpty()
        && settings.cachedSegmentsCount() < Integer.MAX_VALUE;
  }

  double bytes() {
    return segments >= 1 ? bytes : 0;
  }

  /** Even a cache that is too small for it holds the one segment that is wanted most. */
  boolean fits(double size) {
    return untouched || (segments >= 1 && bytes >= size);
  }

  void take(long count, double total) {
    untouched &= count == 0 && total == 0;
    segments -= count;
    bytes -= total;
  }
}
