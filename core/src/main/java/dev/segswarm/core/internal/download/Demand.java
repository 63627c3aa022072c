package dev.segswarm.core.internal.download;

import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.schedule.WantedSegment;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Who wants one segment, and how soon. The track that needs it soonest speaks for all. */
public final class Demand {

  private final List<Want> wants = new ArrayList<>(1);
  private Segment segment;
  private TrackQueue track;
  private Map<String, String> headers = Map.of();
  private WantedSegment.Need need;

  Demand(Want first, long now) {
    segment = first.segment();
    track = first.track();
    need = new WantedSegment.Need(now, NEVER, 0, false, track.followsPlayer(), track.settings());
  }

  public WantedSegment.Need need() {
    return need;
  }

  /** The headers of the player's own request, if one is waiting. */
  public Map<String, String> headers() {
    return headers;
  }

  public List<Reader> readers() {
    if (wants.size() == 1) {
      return wants.get(0).readers();
    }
    return wants.stream().flatMap(want -> want.readers().stream()).toList();
  }

  /** Counts the segment as loaded, and gives the wants whose tracks have yet to hear so. */
  public List<Want> settle() {
    return wants.stream().filter(Want::settle).toList();
  }

  Segment segment() {
    return segment;
  }

  TrackQueue track() {
    return track;
  }

  List<Want> wants() {
    return wants;
  }

  /** Works out the need anew, and tells whether a reader has come since the last time. */
  boolean weigh(long now, Instant time) {
    long due = NEVER;
    int priority = Integer.MAX_VALUE;
    for (Want want : wants) {
      if (want.isQueued() && want.segment().priority() < priority) {
        priority = want.segment().priority();
        segment = want.segment();
        track = want.track();
      }
      due = want.isQueued() ? Math.min(due, queuedDue(want, now, time)) : due;
    }
    boolean awaited = false;
    boolean newReader = false;
    headers = Map.of();
    for (Want want : wants) {
      for (Reader reader : want.readers()) {
        segment = reader.segment();
        track = want.track();
        headers = reader.headers();
        due = Math.min(due, onClock(segment.neededBy().orElse(time), now, time));
        priority = Math.min(priority, segment.priority());
        awaited = true;
        newReader |= reader.notice();
      }
    }
    need =
        new WantedSegment.Need(
            need.wantedAt(), due, priority, awaited, track.followsPlayer(), track.settings());
    return newReader;
  }

  private static long queuedDue(Want want, long now, Instant time) {
    Optional<Instant> neededBy = want.segment().neededBy();
    if (neededBy.isEmpty()) {
      int required = want.track().settings().requiredSegmentsPriority();
      return want.segment().priority() <= required ? now : NEVER;
    }
    return onClock(neededBy.get(), now, time);
  }

  /** A time of day on the loop's clock, within a day of now so that sums cannot overflow. */
  private static long onClock(Instant moment, long now, Instant time) {
    long seconds = moment.getEpochSecond() - time.getEpochSecond();
    long bounded = Math.max(-86_400, Math.min(86_400, seconds));
    return now + bounded * SECOND + moment.getNano() - time.getNano();
  }
}
