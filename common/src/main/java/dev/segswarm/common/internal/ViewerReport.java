package dev.segswarm.common.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What a viewer tells its operator's tracker about one stream: counters since its last report, and
 * nothing that tells it from other viewers.
 *
 * @param inShare whether the operator's policy has this viewer share, and not play over HTTP alone
 * @param figures a count for each {@link Figure}, in their order
 */
public record ViewerReport(
    String stream, Kind kind, boolean inShare, Obstacle obstacle, List<Long> figures) {
  /** No honest count comes near a terabyte, and sums of such counts cannot overflow. */
  private static final double LARGEST = 1e12;

  /** The program that reports. */
  public enum Kind {
    BROWSER,
    GATEWAY,
    LIBRARY,
    SEEDER,
    /** One that a later release has added. */
    OTHER
  }

  /** Why a viewer could not share. */
  public enum Obstacle {
    /** It had peers, so what came from the origin was urgent or had to be fetched by someone. */
    NONE,
    SWITCHED_OFF,
    OUTSIDE_SHARE,
    TOKEN_REFUSED,
    NO_WEBRTC,
    TRACKER_UNREACHABLE,
    TRACKER_REFUSING,
    NO_PEERS,
    PEERS_UNREACHABLE,
    /** One that a later release has added. */
    OTHER
  }

  /** What is counted. */
  public enum Figure {
    HTTP_BYTES,
    P2P_BYTES,
    UPLOADED_BYTES,
    PLAY_MILLIS,
    STALLS,
    STALL_MILLIS,
    STARTS,
    STARTUP_MILLIS;

    public static final List<Figure> ALL = List.of(values());

    private final String field = word(this);
  }

  /** A constant as it is spelled in JSON. */
  public static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  /** The constant that a word spells, or the last one. */
  public static <E extends Enum<E>> E constant(E[] all, @Nullable String word) {
    for (E constant : all) {
      if (constant.name().equalsIgnoreCase(word)) {
        return constant;
      }
    }
    return all[all.length - 1];
  }

  /**
   * Reads a report. A figure that is left out is 0.
   *
   * @throws IllegalArgumentException naming the field that has a bad value
   */
  public static ViewerReport read(Json json) {
    List<Long> figures = new ArrayList<>();
    for (Figure figure : Figure.ALL) {
      Json value = json.get(figure.field);
      double count = value.isAbsent() ? 0 : value.doubleOr(-1);
      if (count < 0 || count > LARGEST || count != Math.floor(count)) {
        throw new IllegalArgumentException(
            figure.field + " must be a whole number from 0 to 10^12");
      }
      figures.add((long) count);
    }
    String cohort = json.get("cohort").stringOrNull();
    if (!"p2p".equals(cohort) && !"http".equals(cohort)) {
      throw new IllegalArgumentException("cohort must be p2p or http");
    }
    return new ViewerReport(
        ChosenNames.require("stream", json.get("stream").stringOrNull()),
        constant(Kind.values(), json.get("kind").stringOrNull()),
        "p2p".equals(cohort),
        constant(Obstacle.values(), json.get("reason").stringOrNull()),
        figures);
  }

  /** Writes the fields into an object that has been begun. */
  public void writeTo(JsonWriter json) {
    json.field("stream", stream).field("kind", kind).field("cohort", inShare ? "p2p" : "http");
    json.field("reason", obstacle);
    for (Figure figure : Figure.ALL) {
      if (figures.get(figure.ordinal()) != 0) {
        json.field(figure.field, figures.get(figure.ordinal()));
      }
    }
  }
}
