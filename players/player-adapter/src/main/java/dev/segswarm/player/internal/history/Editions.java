package dev.segswarm.player.internal.history;

import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Counts the times that a manifest gave its numbers to other URLs, and keeps the readings from
 * before. A local URL carries its edition, so it goes on meaning what it meant when it was sent.
 */
public final class Editions {
  private static final int MOST = 8;

  /** Of a list that is longer than this, each reading takes megabytes, so fewer are kept. */
  private static final int LONG_LIST = 20_000;

  private static final int MOST_LONG = 2;

  /** The last reading of an edition. */
  public static final class Past {
    private final Manifest manifest;
    private final LongFunction<@Nullable MediaSegment> segments;

    /** Changes since then that are not known to be harmless. */
    private int doubts;

    private Past(Manifest manifest, LongFunction<@Nullable MediaSegment> segments) {
      this.manifest = manifest;
      this.segments = segments;
    }

    public Manifest manifest() {
      return manifest;
    }

    /** What a number meant in HLS, or null if that is not known. */
    public @Nullable MediaSegment find(long number) {
      return segments.apply(number);
    }

    /** The change for which it was retired has turned out to be one of tokens. */
    void confirm() {
      doubts--;
    }
  }

  private final NavigableMap<Integer, Past> past = new TreeMap<>();
  private int current;
  private int lostBefore;
  private boolean handedOut;

  /** The edition of a reading that is going to a player. */
  public int handOut() {
    handedOut = true;
    return current;
  }

  public int current() {
    return current;
  }

  /** Whether an edition is too old to be answered for. */
  public boolean isLost(int edition) {
    return edition < lostBefore;
  }

  /** The reading that gives an edition's URLs their meaning; null if that is the current one. */
  public @Nullable Past of(int edition) {
    Map.Entry<Integer, Past> entry = past.ceilingEntry(edition);
    return entry == null ? null : entry.getValue();
  }

  /** Begins a new edition, for a manifest whose URLs name segments by a path. */
  public void retire(Manifest manifest) {
    retire(manifest, number -> null, 0);
  }

  boolean isHandedOut() {
    return handedOut;
  }

  /** Begins a new edition, unless no player has seen this one. Gives the newest past one. */
  @Nullable Past retire(
      Manifest manifest, LongFunction<@Nullable MediaSegment> segments, int size) {
    if (handedOut) {
      handedOut = false;
      while (past.size() >= (size > LONG_LIST ? MOST_LONG : MOST)) {
        dropOne();
      }
      past.put(current++, new Past(manifest, segments));
    }
    Past newest = past.isEmpty() ? null : past.lastEntry().getValue();
    if (newest != null) {
      newest.doubts++;
    }
    return newest;
  }

  /** Where only tokens changed, the edition that followed can answer instead. */
  private void dropOne() {
    for (Map.Entry<Integer, Past> entry : past.entrySet()) {
      if (entry.getValue().doubts == 0) {
        past.remove(entry.getKey());
        return;
      }
    }
    lostBefore = past.pollFirstEntry().getKey() + 1;
  }
}
