package dev.segswarm.acceptance.gateway;

import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.fixtures.HttpOrigin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.LongSupplier;

/** A tiny picture as HLS at {@code /master.m3u8}, padded to 0.5, 2 and 6 Mbit/s. */
final class PaddedLadder {
  static final List<Integer> RATES = List.of(500_000, 2_000_000, 6_000_000);

  /** A live playlist has this many segments, from the start. */
  private static final int WINDOW = 6;

  private PaddedLadder() {}

  static HttpOrigin onDemand(int segments) throws IOException {
    StringBuilder options = new StringBuilder();
    StringBuilder master = new StringBuilder("#EXTM3U\n");
    for (int rate : RATES) {
      options.append(
          (" -map 0:v:1 -t %d -c:v libx264 -preset ultrafast -g 20 -x264-params nal-hrd=cbr"
                  + " -b:v %d -minrate %<d -maxrate %<d -bufsize %d -f hls -hls_time 2"
                  + " -hls_playlist_type vod -hls_segment_type fmp4 -hls_fmp4_init_filename %d.mp4"
                  + " -hls_segment_filename %<d-%%d.m4s %<d.m3u8")
              .formatted(Clips.SEGMENT_SECONDS * segments, rate, rate / 5, rate));
      master.append("#EXT-X-STREAM-INF:BANDWIDTH=%d\n%<d.m3u8\n".formatted(rate));
    }
    Path folder = Clips.make("abr", options.toString());
    Files.writeString(folder.resolve("master.m3u8"), master);
    return HttpOrigin.serve(folder);
  }

  /**
   * Makes such an origin live. Its playlists stand still until the given time, then run to their
   * end.
   */
  static void goLive(HttpOrigin origin, int segments, LongSupplier startNanos) {
    for (int rate : RATES) {
      origin.generate(
          "/" + rate + ".m3u8",
          () -> {
            long seconds =
                Math.max(0, (System.nanoTime() - startNanos.getAsLong()) / 1_000_000_000);
            return playlist(
                rate, (int) Math.min(segments, WINDOW + seconds / Clips.SEGMENT_SECONDS), segments);
          });
    }
  }

  private static String playlist(int rate, int published, int segments) {
    StringBuilder text = new StringBuilder("#EXTM3U\n#EXT-X-VERSION:7\n#EXT-X-TARGETDURATION:2\n");
    text.append(
        "#EXT-X-MEDIA-SEQUENCE:%d\n#EXT-X-MAP:URI=\"%d.mp4\"\n"
            .formatted(published - WINDOW, rate));
    for (int number = published - WINDOW; number < published; number++) {
      text.append("#EXTINF:2,\n%d-%d.m4s\n".formatted(rate, number));
    }
    return text.append(published == segments ? "#EXT-X-ENDLIST\n" : "").toString();
  }
}
