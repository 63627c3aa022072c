package dev.segswarm.manifest.internal.model;

import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Where a rendition stands in its manifest. */
public sealed interface Placement {
  /**
   * An {@code EXT-X-STREAM-INF}. It is of type AUDIO if its codecs are all audio.
   *
   * @param index among the variants, as written
   * @param groups the ids of the groups that go with it, by their type
   * @param backupOf the id of the earlier rendition of which this is a redundant copy
   */
  record Variant(
      int index, Map<TrackType, String> groups, String pathway, @Nullable String backupOf)
      implements Placement {}

  /**
   * An {@code EXT-X-MEDIA}, or an I-frame or image playlist, whose group is empty.
   *
   * @param index among those of its type, as written
   * @param backupOf the id of the earlier rendition of which this is a redundant copy
   */
  record Alternative(int index, String group, @Nullable String backupOf) implements Placement {}

  /** The one rendition of a media playlist. */
  record Lone() implements Placement {}

  /**
   * A DASH Representation or a Smooth Streaming QualityLevel.
   *
   * @param period the same in every refresh; empty in Smooth Streaming
   * @param set the index of its AdaptationSet or StreamIndex in the period
   * @param name its own id, as written
   */
  record InPeriod(
      String period, Duration periodStart, @Nullable Duration periodDuration, int set, String name)
      implements Placement {}
}
