package dev.segswarm.player;

import dev.segswarm.player.internal.peertube.VideoList;
import dev.segswarm.player.internal.seed.RenditionFilter;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** How to seed a stream: its swarm id, and which of its renditions. Immutable. */
public final class SeedOptions {
  /** Which of a PeerTube list's videos come first. */
  public enum Order {
    NEWEST("-publishedAt"),
    MOST_VIEWED("-views"),
    /** The most viewed in the last days. */
    TRENDING("-trending");

    private final String sort;

    Order(String sort) {
      this.sort = sort;
    }
  }

  final @Nullable String swarmId;
  final RenditionFilter filter;
  final VideoList.Extent extent;

  private SeedOptions(@Nullable String swarmId, RenditionFilter filter, VideoList.Extent extent) {
    this.extent = extent;
    this.swarmId = swarmId;
    this.filter = filter;
  }

  /** Starts from the defaults: all video, audio and subtitles, in the swarms that the URL names. */
  public static Builder builder() {
    return new Builder();
  }

  /** Collects the options. A rendition that does not state a property passes the test of it. */
  public static final class Builder {
    private @Nullable String swarmId;
    private int minHeight;
    private int maxHeight = Integer.MAX_VALUE;
    private long minBitrate;
    private long maxBitrate = Long.MAX_VALUE;
    private List<String> languages = List.of();
    private boolean subtitles = true;
    private @Nullable Order order;
    private int maxVideos = 50;

    private Builder() {}

    /** Names the swarm, as the viewers' players do. */
    public Builder swarmId(String swarmId) {
      if (Objects.requireNonNull(swarmId, "swarmId").isBlank()) {
        throw new IllegalArgumentException("swarmId must not be empty");
      }
      this.swarmId = swarmId;
      return this;
    }

    /** Leaves out video of fewer lines. */
    public Builder minHeight(int lines) {
      minHeight = (int) positive("minHeight", lines);
      return this;
    }

    /** Leaves out video of more lines. */
    public Builder maxHeight(int lines) {
      maxHeight = (int) positive("maxHeight", lines);
      return this;
    }

    /** Leaves out video of a lower bitrate; in a stream without video, such audio. */
    public Builder minBitrate(long bitsPerSecond) {
      minBitrate = positive("minBitrate", bitsPerSecond);
      return this;
    }

    /** Leaves out video of a higher bitrate; in a stream without video, such audio. */
    public Builder maxBitrate(long bitsPerSecond) {
      maxBitrate = positive("maxBitrate", bitsPerSecond);
      return this;
    }

    /** Leaves out audio and subtitles in other languages. "en", "eng" and "en-GB" are the same. */
    public Builder languages(String... tags) {
      if (Arrays.stream(tags).anyMatch(String::isBlank)) {
        throw new IllegalArgumentException("a language must not be empty");
      }
      languages = Arrays.stream(tags).map(String::strip).toList();
      return this;
    }

    /** Whether subtitles are seeded. By default they are. */
    public Builder subtitles(boolean seeded) {
      subtitles = seeded;
      return this;
    }

    /**
     * The order of a PeerTube list. By default it is that of the page; a playlist keeps its own.
     */
    public Builder order(Order order) {
      this.order = Objects.requireNonNull(order, "order");
      return this;
    }

    /** How far down a PeerTube list videos are seeded, if the cache has room; 50 by default. */
    public Builder maxVideos(int count) {
      maxVideos = (int) positive("maxVideos", count);
      return this;
    }

    /** The options. */
    public SeedOptions build() {
      if (minHeight > maxHeight) {
        throw new IllegalArgumentException("minHeight is more than maxHeight");
      }
      if (minBitrate > maxBitrate) {
        throw new IllegalArgumentException("minBitrate is more than maxBitrate");
      }
      return new SeedOptions(
          swarmId,
          new RenditionFilter(minHeight, maxHeight, minBitrate, maxBitrate, languages, subtitles),
          new VideoList.Extent(order == null ? null : order.sort, maxVideos));
    }

    private static long positive(String name, long value) {
      if (value <= 0) {
        throw new IllegalArgumentException(name + " must be more than 0, not " + value);
      }
      return value;
    }
  }
}
