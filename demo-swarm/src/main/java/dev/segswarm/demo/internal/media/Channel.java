package dev.segswarm.demo.internal.media;

import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.storage.SegmentBytes;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** One rendition's playlist and segments, when so many nanoseconds of it have been recorded. */
final class Channel {
  /** A live playlist has this many segments, from the start. */
  static final int WINDOW = 10;

  private static final int SEGMENTS_WITH_PARTS = 3;
  private static final Pattern MEDIA = Pattern.compile("/([sp])(\\d{1,9})\\.ts");
  private static final Pattern BLOCKING =
      Pattern.compile("_HLS_msn=(\\d{1,9})(?:&_HLS_part=(\\d{1,3}))?");

  private final StreamContent programme;

  private SegmentBytes playlist = SegmentBytes.empty();
  private long playlistAt = -1;

  Channel(StreamContent programme) {
    this.programme = programme;
  }

  /** How long a request for what is about to be published has to wait. */
  long holdFor(String url, long elapsed) {
    int parts = programme.partsPerSegment();
    if (parts == 1) {
      return 0;
    }
    Matcher blocking = BLOCKING.matcher(url);
    Matcher media = MEDIA.matcher(url);
    long awaited = -1;
    if (blocking.find()) {
      long place = blocking.group(2) == null ? parts - 1 : Long.parseLong(blocking.group(2));
      awaited = Long.parseLong(blocking.group(1)) * parts + Math.min(place, parts);
    } else if (media.find() && media.group(1).equals("p")) {
      awaited = Long.parseLong(media.group(2));
    }
    long wait = (awaited + 1) * programme.partNanos() - elapsed;
    return wait > SEGMENTS_WITH_PARTS * programme.segmentNanos() ? 0 : Math.max(0, wait);
  }

  /** What a URL or path gives, or null for a 404. */
  @Nullable SegmentBytes get(String url, long elapsed) {
    long published = publishedParts(elapsed);
    Matcher media = MEDIA.matcher(url);
    if (media.find()) {
      long number = Long.parseLong(media.group(2));
      if (media.group(1).equals("p")) {
        return number < published ? programme.part(number) : null;
      }
      boolean out = number < published / programme.partsPerSegment();
      return out ? programme.content().apply(number) : null;
    }
    return url.contains("/media.m3u8") ? playlist(published) : null;
  }

  List<Part> partsAt(String url) {
    Matcher media = MEDIA.matcher(url);
    if (!media.find()) {
      return List.of();
    }
    int count = media.group(1).equals("p") ? 1 : programme.partsPerSegment();
    long first = Long.parseLong(media.group(2)) * count;
    return LongStream.range(first, first + count)
        .mapToObj(index -> new Part(programme, index))
        .toList();
  }

  private long publishedParts(long elapsed) {
    return programme.isLive()
        ? elapsed / programme.partNanos()
        : (long) programme.segments() * programme.partsPerSegment();
  }

  private synchronized SegmentBytes playlist(long published) {
    if (published != playlistAt) {
      playlistAt = published;
      playlist = bytes(compose(published));
    }
    return playlist;
  }

  private String compose(long published) {
    int parts = programme.partsPerSegment();
    int loop = programme.loopEvery();
    long complete = published / parts;
    long first = programme.isLive() ? complete - WINDOW : 0;
    double partSeconds = (double) programme.partNanos() / SECOND;
    double seconds = (double) programme.segmentNanos() / SECOND;
    StringBuilder text = new StringBuilder("#EXTM3U\n#EXT-X-VERSION:6\n");
    text.append(format("#EXT-X-TARGETDURATION:%d\n", (long) Math.ceil(seconds)));
    text.append(format("#EXT-X-MEDIA-SEQUENCE:%d\n", first));
    if (loop > 0) {
      text.append(format("#EXT-X-DISCONTINUITY-SEQUENCE:%d\n", first / loop));
    }
    if (parts > 1) {
      text.append(format("#EXT-X-PART-INF:PART-TARGET=%.3f\n", partSeconds));
      text.append(
          format(
              "#EXT-X-SERVER-CONTROL:CAN-BLOCK-RELOAD=YES,PART-HOLD-BACK=%.3f\n", 3 * partSeconds));
    }
    for (long number = first; number <= complete; number++) {
      if (loop > 0 && number % loop == 0 && number > first && number < complete) {
        text.append("#EXT-X-DISCONTINUITY\n");
      }
      long end = parts > 1 && number >= complete - SEGMENTS_WITH_PARTS ? (number + 1) * parts : 0;
      for (long part = number * parts; part < Math.min(end, published); part++) {
        text.append(
            format(
                "#EXT-X-PART:DURATION=%.3f,INDEPENDENT=YES,URI=\"p%d.ts\"\n", partSeconds, part));
      }
      if (number < complete) {
        text.append(format("#EXTINF:%.3f,\ns%d.ts\n", seconds, number));
      }
    }
    if (!programme.isLive()) {
      text.append("#EXT-X-ENDLIST\n");
    } else if (parts > 1) {
      text.append(format("#EXT-X-PRELOAD-HINT:TYPE=PART,URI=\"p%d.ts\"\n", published));
    }
    return text.toString();
  }

  private static String format(String form, Object... values) {
    return String.format(Locale.ROOT, form, values);
  }

  private static SegmentBytes bytes(String text) {
    return SegmentBytes.wrap(text.getBytes(StandardCharsets.UTF_8));
  }
}
