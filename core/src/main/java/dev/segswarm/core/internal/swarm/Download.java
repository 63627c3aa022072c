package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.OriginResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One segment on its way here, whichever way its bytes come. */
final class Download {
  final long number;

  /** See {@link Stretches}. */
  final long stretch;

  final long wantedAt;
  final Assembly bytes = new Assembly();
  final Sources sources;

  /** The tracks that want it. */
  final List<Want> wants = new ArrayList<>(1);

  final List<OriginTransfer> transfers = new ArrayList<>(0);

  /** Peers' bytes that failed a check as a whole. The origin's bytes will show who lied. */
  final List<Assembly.Part> disputed = new ArrayList<>(0);

  // As the most pressing of the wants has it.
  Segment segment;
  SwarmTrack track;
  Map<String, String> headers = Map.of();
  long due = NEVER;
  int priority;
  boolean awaited;

  // The scheduler's decisions.
  boolean peersAllowed;
  boolean elected;
  long urgentSince = NEVER;

  /** After this, a peer's bytes come too late. */
  long lastCall = NEVER;

  // The origin's side.
  boolean sizeIsCertain;
  boolean originOnly;
  int failures;
  long originPausedUntil;
  boolean failed;
  int urgentBytes;
  @Nullable String requestUrl;
  @Nullable OriginResponse response;

  // The peers' side.
  long asked;

  /** It gave up its place among the downloads from peers, and does not take it back before then. */
  long peersPausedUntil;

  @Nullable StockPeer stockSource;
  long stockPromisedAt = NEVER;

  /** Set when a failed check has to be pinned on one peer without the origin's help. */
  boolean oneSourceOnly;

  long startedAt = NEVER;
  long progressAt = LONG_AGO;

  /** Whether peers have been told that it is on its way. */
  boolean underWay;

  boolean validating;
  boolean ended;

  Download(Want want, Sources sources, long now) {
    this.number = want.number;
    this.stretch = want.segment.discontinuity();
    this.segment = want.segment;
    this.track = want.track;
    this.sources = sources;
    this.wantedAt = now;
  }

  LoaderSettings settings() {
    return track.settings;
  }

  /** With a validator nothing is played or shared until all of it has passed. */
  boolean isGated() {
    return settings().segmentValidator().isPresent();
  }

  long sharedPieces() {
    return isGated() ? 0 : bytes.clearedPieces();
  }

  /** The missing pieces that no source is working on. */
  long openPieces() {
    if (stockSource != null || validating) {
      return 0;
    }
    long open = bytes.missingPieces() & ~asked;
    for (int i = 0; i < transfers.size(); i++) {
      open &= ~transfers.get(i).pieces();
    }
    return open;
  }

  boolean isComingFromPeers() {
    return asked != 0 || stockSource != null;
  }

  boolean isUrgent() {
    return urgentSince != NEVER;
  }

  void started(long now) {
    startedAt = Math.min(startedAt, now);
  }

  /** The peer that sent the most, if any did. */
  @Nullable Peer mainPeer() {
    List<Assembly.Part> parts = bytes.parts();
    Peer best = null;
    int most = 0;
    for (Assembly.Part candidate : parts) {
      if (candidate.source != null && candidate.source != best) {
        int sent = 0;
        for (Assembly.Part part : parts) {
          sent += part.source == candidate.source ? part.bytes.size() : 0;
        }
        best = sent > most ? candidate.source : best;
        most = Math.max(most, sent);
      }
    }
    return best;
  }
}
