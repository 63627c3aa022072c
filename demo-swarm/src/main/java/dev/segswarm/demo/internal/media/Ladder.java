package dev.segswarm.demo.internal.media;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A programme in one or more qualities, all cut at the same times.
 *
 * @param video by rising bitrate
 * @param audio null if the sound is inside the video's segments
 */
public record Ladder(List<StreamContent> video, @Nullable StreamContent audio) {
  public static Ladder of(StreamContent only) {
    return new Ladder(List.of(only), null);
  }

  /** The video, and then the audio. */
  public List<StreamContent> renditions() {
    return Stream.concat(video.stream(), Stream.ofNullable(audio)).toList();
  }

  /** The bits per second that a master playlist states for a video, which include the audio. */
  long bandwidthOf(StreamContent quality) {
    return quality.bitsPerSecond() + (audio == null ? 0 : audio.bitsPerSecond());
  }

  /** The video with that stated bandwidth. A lone media playlist states none, and is the first. */
  StreamContent videoAt(long bandwidth) {
    return video.stream()
        .filter(one -> bandwidthOf(one) == bandwidth)
        .findFirst()
        .orElse(video.get(0));
  }
}
