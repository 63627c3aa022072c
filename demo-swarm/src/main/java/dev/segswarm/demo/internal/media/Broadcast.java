package dev.segswarm.demo.internal.media;

import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.sim.OriginServer;
import dev.segswarm.storage.SegmentBytes;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A programme as HLS: its playlists and segments by path, as a clock moves on. */
public final class Broadcast implements OriginServer {
  /** The path of the master playlist. */
  public static final String MASTER = "/master.m3u8";

  private final Ladder ladder;
  private final LongSupplier clock;
  private final long startedAt;
  private final SegmentBytes master;

  /** The first video lies beside the master playlist, and each other rendition in a folder. */
  private final Channel first;

  private final Map<String, Channel> byFolder = new LinkedHashMap<>();

  /** The clock counts nanoseconds. */
  public Broadcast(StreamContent programme, LongSupplier clock) {
    this(Ladder.of(programme), clock);
  }

  public Broadcast(Ladder ladder, LongSupplier clock) {
    StreamContent lowest = ladder.video().get(0);
    this.ladder = ladder;
    this.clock = clock;
    this.startedAt = clock.getAsLong() - Channel.WINDOW * lowest.segmentNanos();
    this.first = new Channel(lowest);
    StringBuilder text = new StringBuilder("#EXTM3U\n");
    StreamContent audio = ladder.audio();
    if (audio != null) {
      text.append("#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID=\"sound\",NAME=\"sound\",DEFAULT=YES,URI=\"");
      text.append(addFolder("audio", audio)).append("media.m3u8\"\n");
    }
    for (int i = 0; i < ladder.video().size(); i++) {
      StreamContent video = ladder.video().get(i);
      text.append("#EXT-X-STREAM-INF:BANDWIDTH=").append(ladder.bandwidthOf(video));
      text.append(audio == null ? "\n" : ",AUDIO=\"sound\"\n");
      text.append(i == 0 ? "" : addFolder("video" + i, video)).append("media.m3u8\n");
    }
    this.master = SegmentBytes.wrap(text.toString().getBytes(StandardCharsets.UTF_8));
  }

  public Ladder ladder() {
    return ladder;
  }

  /** The first video. All renditions have its timing. */
  public StreamContent programme() {
    return ladder.video().get(0);
  }

  /** How much of a live stream has been recorded by now. */
  public long elapsed() {
    return clock.getAsLong() - startedAt;
  }

  @Override
  public Answer answer(OriginRequest request) {
    SegmentBytes body = get(request.url());
    return body == null ? Answer.status(404) : Answer.of(body);
  }

  @Override
  public long holdFor(String url) {
    return first.holdFor(url, elapsed());
  }

  /** What a URL or path gives, or null for a 404. */
  public @Nullable SegmentBytes get(String url) {
    return url.contains(MASTER) ? master : channelOf(url).get(url, elapsed());
  }

  /** The media that a URL names: one part, all those of a segment, or none. */
  public List<Part> partsAt(String url) {
    return channelOf(url).partsAt(url);
  }

  private String addFolder(String name, StreamContent rendition) {
    byFolder.put("/" + name + "/", new Channel(rendition));
    return name + "/";
  }

  private Channel channelOf(String url) {
    for (Map.Entry<String, Channel> folder : byFolder.entrySet()) {
      if (url.contains(folder.getKey())) {
        return folder.getValue();
      }
    }
    return first;
  }
}
