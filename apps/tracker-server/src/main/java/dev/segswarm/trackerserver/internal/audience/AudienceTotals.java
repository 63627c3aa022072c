package dev.segswarm.trackerserver.internal.audience;

import dev.segswarm.common.internal.JsonWriter;
import dev.segswarm.common.internal.ViewerReport.Figure;
import dev.segswarm.common.internal.ViewerReport.Kind;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The sum of some cells, and what an operator wants to know of it. */
final class AudienceTotals {
  private final long[] counts = new long[Figure.ALL.size()];
  private long viewers;

  /** What players got, from anywhere. */
  private long playedBytes;

  void add(Cell cell, long[] more) {
    Arrays.setAll(counts, i -> counts[i] + more[i]);
    if (cell.kind() != Kind.SEEDER) {
      playedBytes += more[Figure.HTTP_BYTES.ordinal()] + more[Figure.P2P_BYTES.ordinal()];
    }
  }

  void addViewers(long more) {
    viewers += more;
  }

  long get(Figure figure) {
    return counts[figure.ordinal()];
  }

  /** Writes fields into an object that has been begun. A ratio of nothing is null. */
  void writeTo(JsonWriter json, Price price) {
    // What the origin sent to seeders counts against the saving.
    long saved = playedBytes - get(Figure.HTTP_BYTES);
    long watchedMillis = get(Figure.PLAY_MILLIS) + get(Figure.STALL_MILLIS);
    json.field("viewers", viewers)
        .field("httpBytes", get(Figure.HTTP_BYTES))
        .field("p2pBytes", get(Figure.P2P_BYTES))
        .field("uploadedBytes", get(Figure.UPLOADED_BYTES))
        .field("savedBytes", saved)
        .field("savedPrice", saved / 1e9 * price.perGigabyte())
        .field("offload", ratio(saved, playedBytes))
        .field("watchedSeconds", watchedMillis / 1000.0)
        .field("stalls", get(Figure.STALLS))
        .field("stallRatio", ratio(get(Figure.STALL_MILLIS), watchedMillis))
        .field("starts", get(Figure.STARTS))
        .field("startupSeconds", ratio(get(Figure.STARTUP_MILLIS), 1000 * get(Figure.STARTS)));
  }

  private static @Nullable Double ratio(long part, long whole) {
    return whole == 0 ? null : (double) part / whole;
  }
}
