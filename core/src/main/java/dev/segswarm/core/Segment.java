package dev.segswarm.core;

import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** A piece of media to load. Immutable. */
public final class Segment {
  private final String id;
  private final String url;
  private final @Nullable ByteRange range;
  private final int priority;
  private final @Nullable String masterSwarmId;
  private final @Nullable String masterManifestUri;
  private final @Nullable String streamId;
  private final long sequence;
  private final long discontinuity;
  private final long contentTag;
  private final @Nullable Instant neededBy;

  private Segment(Builder builder) {
    id = builder.id;
    url = builder.url;
    range = builder.range;
    priority = builder.priority;
    masterSwarmId = builder.masterSwarmId;
    masterManifestUri = builder.masterManifestUri;
    streamId = builder.streamId;
    sequence = builder.sequence;
    discontinuity = builder.discontinuity;
    contentTag = builder.contentTag;
    neededBy = builder.neededBy;
  }

  /** A segment with nothing but the id, which is the same on all peers, and the URL. */
  public static Segment of(String id, String url) {
    return builder(id, url).build();
  }

  /** Starts a segment from the id, which is the same on all peers, and the URL. */
  public static Builder builder(String id, String url) {
    return new Builder(id, url);
  }

  /** A builder that starts as a copy of this segment. */
  public Builder toBuilder() {
    Builder builder = new Builder(id, url);
    builder.range = range;
    builder.priority = priority;
    builder.masterSwarmId = masterSwarmId;
    builder.masterManifestUri = masterManifestUri;
    builder.streamId = streamId;
    builder.sequence = sequence;
    builder.discontinuity = discontinuity;
    builder.contentTag = contentTag;
    builder.neededBy = neededBy;
    return builder;
  }

  /** The name that all peers give this segment. */
  public String id() {
    return id;
  }

  /** Where the origin has it. Peers never see this. */
  public String url() {
    return url;
  }

  /** The part of the URL's resource, if not all of it. */
  public Optional<ByteRange> range() {
    return Optional.ofNullable(range);
  }

  /** The place in the queue: 0 is needed first. */
  public int priority() {
    return priority;
  }

  /** The id of the whole stream's swarm, for the application's own hooks. */
  public Optional<String> masterSwarmId() {
    return Optional.ofNullable(masterSwarmId);
  }

  /** The top manifest. If its host is public, the segment is not fetched from a private one. */
  public Optional<String> masterManifestUri() {
    return Optional.ofNullable(masterManifestUri);
  }

  /** The rendition's name, for the application's own hooks. */
  public Optional<String> streamId() {
    return Optional.ofNullable(streamId);
  }

  /** The segment's number among peers. Without one, a hash of the id serves. */
  public OptionalLong sequence() {
    return sequence < 0 ? OptionalLong.empty() : OptionalLong.of(sequence);
  }

  /**
   * A number that changes wherever other media may be spliced in, such as HLS's discontinuity
   * sequence. Viewers may get different media there, so peers are checked anew for each number.
   */
  public long discontinuity() {
    return discontinuity;
  }

  /**
   * A digest of what the manifest says about the segment's bytes, or 0 if there is none. Peers see
   * it. It is the same for viewers whose URLs differ only by a token or a server. A peer with
   * another tag may mean other bytes by the same number, so only the origin can vouch for them.
   * Equal tags prove nothing alone, as two videos can have equal manifests.
   */
  public long contentTag() {
    return contentTag;
  }

  /** When the whole segment has to be here. With it, the loader schedules by deadline. */
  public Optional<Instant> neededBy() {
    return Optional.ofNullable(neededBy);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Segment that
        && id.equals(that.id)
        && url.equals(that.url)
        && priority == that.priority
        && sequence == that.sequence
        && discontinuity == that.discontinuity
        && contentTag == that.contentTag
        && Objects.equals(range, that.range)
        && Objects.equals(masterSwarmId, that.masterSwarmId)
        && Objects.equals(masterManifestUri, that.masterManifestUri)
        && Objects.equals(streamId, that.streamId)
        && Objects.equals(neededBy, that.neededBy);
  }

  @Override
  public int hashCode() {
    return 31 * id.hashCode() + priority;
  }

  /** Leaves out the URL, which may hold a token. */
  @Override
  public String toString() {
    return "segment " + id;
  }

  /** Collects a segment's optional parts. */
  public static final class Builder {
    private static final long MAX_SAFE_INTEGER = (1L << 53) - 1;

    private final String id;
    private String url;
    private @Nullable ByteRange range;
    private int priority;
    private @Nullable String masterSwarmId;
    private @Nullable String masterManifestUri;
    private @Nullable String streamId;
    private long sequence = -1;
    private long discontinuity;
    private long contentTag;
    private @Nullable Instant neededBy;

    private Builder(String id, String url) {
      this.id = text("id", id);
      this.url = text("url", url);
    }

    /** See {@link Segment#url}. */
    public Builder url(String url) {
      this.url = text("url", url);
      return this;
    }

    /** See {@link Segment#range}. */
    public Builder range(@Nullable ByteRange range) {
      this.range = range;
      return this;
    }

    /** See {@link Segment#priority}. */
    public Builder priority(int priority) {
      if (priority < 0) {
        throw new IllegalArgumentException("priority must be 0 or more, not " + priority);
      }
      this.priority = priority;
      return this;
    }

    /** See {@link Segment#masterSwarmId}. */
    public Builder masterSwarmId(@Nullable String masterSwarmId) {
      this.masterSwarmId = masterSwarmId;
      return this;
    }

    /** See {@link Segment#masterManifestUri}. */
    public Builder masterManifestUri(@Nullable String masterManifestUri) {
      this.masterManifestUri = masterManifestUri;
      return this;
    }

    /** See {@link Segment#streamId}. */
    public Builder streamId(@Nullable String streamId) {
      this.streamId = streamId;
      return this;
    }

    /** See {@link Segment#sequence}. Browsers count exactly only below 2^53. */
    public Builder sequence(long sequence) {
      if (sequence < 0 || sequence > MAX_SAFE_INTEGER) {
        throw new IllegalArgumentException("sequence must be from 0 to 2^53-1, not " + sequence);
      }
      this.sequence = sequence;
      return this;
    }

    /** See {@link Segment#discontinuity}. */
    public Builder discontinuity(long discontinuity) {
      if (discontinuity < 0) {
        throw new IllegalArgumentException("discontinuity must be 0 or more, not " + discontinuity);
      }
      this.discontinuity = discontinuity;
      return this;
    }

    /** See {@link Segment#contentTag}. */
    public Builder contentTag(long contentTag) {
      this.contentTag = contentTag;
      return this;
    }

    /** See {@link Segment#neededBy}. */
    public Builder neededBy(@Nullable Instant neededBy) {
      this.neededBy = neededBy;
      return this;
    }

    /** The segment. */
    public Segment build() {
      return new Segment(this);
    }

    private static String text(String name, String value) {
      if (Objects.requireNonNull(value, name).isBlank()) {
        throw new IllegalArgumentException("a segment's " + name + " must not be empty");
      }
      return value;
    }
  }
}
