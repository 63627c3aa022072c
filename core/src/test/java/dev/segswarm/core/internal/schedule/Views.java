package dev.segswarm.core.internal.schedule;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.transport.internal.wire.Pieces;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/** Builds what a scheduler sees: a live stream of 2 Mbit/s in segments of 2 s, at time zero. */
final class Views {
  static final int SIZE = 500_000;

  record Neighbour(long seed, long declaredRate, boolean isSeeder, boolean wantsAll)
      implements PeerView {
    static Neighbour viewer(long seed) {
      return new Neighbour(seed, 500_000, false, true);
    }

    @Override
    public boolean gives() {
      return true;
    }

    @Override
    public boolean isReliable(long now) {
      return true;
    }

    @Override
    public boolean wants(long number) {
      return wantsAll;
    }

    @Override
    public boolean isSource(long now) {
      return Election.carries(declaredRate, SIZE / 2.0, isSeeder);
    }

    @Override
    public boolean standsFor(long number) {
      return wantsAll;
    }
  }

  private record Said(long pieces, long flowing) implements WantedSegment.Supply {
    @Override
    public long askedAt() {
      return LONG_AGO;
    }

    @Override
    public boolean isAnswered(long now) {
      return true;
    }

    @Override
    public boolean isOffered() {
      return flowing != LONG_AGO || pieces != 0;
    }

    @Override
    public long available(long now) {
      return pieces;
    }

    @Override
    public long promisedAt(long now) {
      return isOffered() ? now : LONG_AGO;
    }

    @Override
    public long flowingSince(long now) {
      return flowing;
    }

    @Override
    public boolean mayBeWithin(long roundTrip, long now) {
      return false;
    }

    @Override
    public boolean arrivesBy(long time, long now) {
      return true;
    }
  }

  /** One wanted segment, of which nothing has come. */
  static final class Wanted {
    private final long number;
    private long wantedAt;
    private long due = NEVER;
    private int priority;
    private boolean awaited;
    private Said said = new Said(0, LONG_AGO);
    private long silentSince = NEVER;

    private Wanted(long number) {
      this.number = number;
    }

    Wanted wantedAgo(long millis) {
      wantedAt = -millis * MILLI;
      return this;
    }

    Wanted dueIn(long millis) {
      due = millis * MILLI;
      return this;
    }

    Wanted priority(int value) {
      priority = value;
      return this;
    }

    Wanted awaited() {
      awaited = true;
      return this;
    }

    Wanted heldByPeers() {
      said = new Said(Pieces.WHOLE, LONG_AGO);
      return this;
    }

    Wanted fetcherWaitsForOrigin() {
      said = new Said(0, 0);
      return this;
    }

    Wanted requestSilentFor(long millis) {
      silentSince = -millis * MILLI;
      return this;
    }

    private WantedSegment build(LoaderSettings settings) {
      int transfers = silentSince == NEVER ? 0 : 1;
      return new WantedSegment(
          number,
          new WantedSegment.Need(wantedAt, due, priority, awaited, true, settings),
          new WantedSegment.Progress(
              SIZE, 0, 0, Pieces.WHOLE, 0, 0, -transfers, transfers, NEVER, LONG_AGO, silentSince),
          new WantedSegment.Limits(false, false, LONG_AGO, false, true, LONG_AGO, NEVER),
          WantedSegment.Decisions.NONE,
          said);
    }
  }

  private LoaderSettings settings = LoaderSettings.builder().build();
  private List<Neighbour> neighbours = List.of();
  private double originRate = 2_500_000;
  private long lapse;
  private long seed = 1;
  private long uplink = 500_000;
  private boolean takes = true;
  private boolean witnesses;

  static Views view() {
    return new Views();
  }

  static Wanted segment(long number) {
    return new Wanted(number);
  }

  Views settings(UnaryOperator<SettingsBuilder<LoaderSettings>> change) {
    settings = change.apply(LoaderSettings.builder()).build();
    return this;
  }

  Views among(Neighbour... peers) {
    neighbours = List.of(peers);
    return this;
  }

  Views originRate(double bytesPerSecond) {
    originRate = bytesPerSecond;
    return this;
  }

  Views lapsesOf(long millis) {
    lapse = millis * MILLI;
    return this;
  }

  Views as(long ownSeed, long ownUplink) {
    seed = ownSeed;
    uplink = ownUplink;
    return this;
  }

  Views seeding() {
    takes = false;
    return this;
  }

  Views needingWitnesses() {
    witnesses = true;
    return this;
  }

  /** With a latency of 100 ms, so that the origin takes 300 ms for a segment at its usual rate. */
  SwarmView wanting(Wanted... segments) {
    return new SwarmView(
        0,
        settings,
        settings.p2pOnly(),
        false,
        new SwarmView.Stream(true, 2 * SECOND, SIZE / 2.0),
        new SwarmView.OriginLink(100 * MILLI, originRate, lapse, 0),
        new SwarmView.Audience(
            neighbours.size() + 1,
            neighbours,
            false,
            LONG_AGO,
            true,
            takes,
            seed,
            uplink,
            0,
            0,
            witnesses),
        Arrays.stream(segments).map(segment -> segment.build(settings)).toList());
  }

  /** The numbers of the segments that a plan sends to the origin. */
  static List<Long> fetched(Plan plan) {
    return plan.actions().stream()
        .filter(Action.FetchFromOrigin.class::isInstance)
        .map(Action::number)
        .toList();
  }
}
