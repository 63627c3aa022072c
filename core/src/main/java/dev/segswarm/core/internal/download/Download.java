package dev.segswarm.core.internal.download;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Tally;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.core.internal.schedule.WantedSegment;
import dev.segswarm.storage.SegmentBytes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One segment on its way here, whichever way its bytes come. */
public final class Download {
  /** A request to the origin for some of the segment. */
  public interface Transfer extends Cancellable {
    /** The pieces that it has yet to bring. */
    long pieces();

    boolean hasResponse();

    /**
     * Since when it has brought nothing, or never if that is as it should be or it is being raced.
     */
    long silentSince();

    /** Asks again for its next piece. Whichever of the two requests delivers first goes on. */
    void race();
  }

  /** Hears what becomes of downloads. */
  public interface Listener {
    /** The origin or a peer has been asked. The first time, neighbours have not heard so yet. */
    void onUnderWay(Download download, boolean first);

    /** Bytes were added or cleared. */
    void onProgress(Download download);

    /** It is no longer on its way, and there is nothing of it to give. */
    void onAbandoned(Download download);
  }

  private enum Phase {
    WAITING,
    UNDER_WAY,
    VALIDATING,
    ENDED
  }

  private final SwarmContext swarm;
  private final Listener listener;
  private final long number;
  private final long discontinuity;
  private final Demand demand;
  private final Offers offers;
  private final Assembly bytes = new Assembly();
  private final OriginAttempts attempts = new OriginAttempts();
  private final List<Transfer> transfers = new ArrayList<>(0);
  private final List<Peer> withOtherTags = new ArrayList<>(0);
  private WantedSegment.Decisions decisions = WantedSegment.Decisions.NONE;
  private Phase phase = Phase.WAITING;
  private boolean originOnly;
  private boolean following;
  private boolean urgentForReserve;
  private long startedAt = NEVER;
  private long progressAt = LONG_AGO;
  private int rescuedBytes;
  private int countedAsHeld;

  Download(SwarmContext swarm, Listener listener, Want want, Offers offers) {
    this.swarm = swarm;
    this.listener = listener;
    this.number = want.number();
    this.discontinuity = want.segment().discontinuity();
    this.demand = new Demand(want, swarm.now());
    this.offers = offers;
  }

  public long number() {
    return number;
  }

  /** Which part of the stream it is in: see {@link Trust}. */
  public long discontinuity() {
    return discontinuity;
  }

  /**
   * The part of the stream for which a peer must have been checked. If the peer gave the segment
   * another content tag than ours, that is a part of this segment alone, and below zero.
   */
  public long partFor(Peer peer) {
    return withOtherTags.contains(peer) ? -2 - number : discontinuity;
  }

  public Segment segment() {
    return demand.segment();
  }

  public LoaderSettings settings() {
    return demand.need().settings();
  }

  public Demand demand() {
    return demand;
  }

  public Offers offers() {
    return offers;
  }

  public Assembly bytes() {
    return bytes;
  }

  public OriginAttempts attempts() {
    return attempts;
  }

  public List<Transfer> transfers() {
    return transfers;
  }

  public WantedSegment.Decisions decisions() {
    return decisions;
  }

  public void decide(WantedSegment.Decisions next) {
    decisions = next;
  }

  /** Whether neighbours have been told that it is coming. */
  public boolean isUnderWay() {
    return phase == Phase.UNDER_WAY || phase == Phase.VALIDATING;
  }

  /** Whether it takes bytes: it has not ended, and no validator is looking at it. */
  public boolean isOpen() {
    return phase == Phase.WAITING || phase == Phase.UNDER_WAY;
  }

  public boolean hasEnded() {
    return phase == Phase.ENDED;
  }

  /** Whether a peer is passing it on while it is made, so that no other source need be planned. */
  public boolean isFollowingPeer() {
    return following;
  }

  public void setFollowingPeer(boolean isFollowing) {
    following = isFollowing;
    swarm.wake();
  }

  public boolean isOriginOnly() {
    return originOnly;
  }

  /** When a source was first asked. */
  public long startedAt() {
    return startedAt;
  }

  /** The bytes that the origin had to bring because peers had not. */
  public int rescuedBytes() {
    return rescuedBytes;
  }

  /** With a validator nothing is played or shared until all of it has passed. */
  public long sharedPieces() {
    return settings().segmentValidator().isPresent() ? 0 : bytes.clearedPieces();
  }

  /** The missing pieces that no source is working on. */
  public long openPieces() {
    return isOpen() ? bytes.missingPieces() & ~offers.asked() & ~askedOfOrigin() : 0;
  }

  public WantedSegment.Progress progress() {
    return new WantedSegment.Progress(
        bytes.size() >= 0 ? bytes.size() : expectedSize(),
        bytes.received(),
        bytes.fromPeers(),
        bytes.missingPieces(),
        bytes.heldPieces(),
        offers.asked(),
        askedOfOrigin(),
        transfers.size(),
        startedAt,
        progressAt,
        originSilentSince());
  }

  /** A source has been asked. */
  public void onStarted() {
    boolean first = phase == Phase.WAITING;
    phase = first ? Phase.UNDER_WAY : phase;
    startedAt = Math.min(startedAt, swarm.now());
    listener.onUnderWay(this, first);
  }

  public void addTransfer(Transfer transfer) {
    transfers.add(transfer);
    demand.wants().forEach(Want::onRetry);
    onStarted();
  }

  public void removeTransfer(Transfer transfer) {
    transfers.remove(transfer);
    swarm.wake();
  }

  /** Ends the transfers from the origin. Their bytes are kept. */
  public void stopOrigin() {
    while (!transfers.isEmpty()) {
      transfers.get(0).cancel();
    }
  }

  /** Races the transfer that has been silent longest. */
  public void raceOrigin() {
    transfers.stream()
        .min(Comparator.comparingLong(Transfer::silentSince))
        .ifPresent(Transfer::race);
  }

  /** Notes that it can wait no longer, perhaps only because of the reserve. */
  public void markUrgent(boolean forReserve) {
    decisions = decisions.withUrgentSince(swarm.now());
    urgentForReserve = forReserve;
  }

  /** Withdraws the requests to peers. */
  public void stopPeers() {
    if (offers.asked() != 0) {
      offers.cancelAll();
      swarm.wake();
    }
  }

  /** Takes no more bytes from peers. */
  public void leaveToOrigin() {
    originOnly = true;
    stopPeers();
  }

  /** Adds bytes from a peer, or with null from the origin. {@link #onProgress} should follow. */
  public void add(int offset, SegmentBytes data, @Nullable Peer source, boolean cleared) {
    progressAt = swarm.now();
    boolean rescued = source == null && decisions.isUrgent() && !decisions.elected();
    rescuedBytes += rescued ? data.size() : 0;
    swarm
        .node()
        .tally()
        .add(Tally.Counter.RESERVE_BYTES, rescued && urgentForReserve ? data.size() : 0);
    bytes.add(offset, data, source, cleared);
    countHeld();
  }

  /** Bytes were added or cleared. */
  public void onProgress() {
    if (isOpen()) {
      listener.onProgress(this);
    }
  }

  /** Counts bytes that came for it, whether or not they are of use. */
  public void countBytes(@Nullable Peer source, int count) {
    demand.track().emit(swarm.node().tally().downloaded(Peer.nameOf(source), count));
  }

  /** Gives waiting players the cleared bytes up to some offset. */
  public void feedReaders(int limit) {
    if (!demand.need().awaited() || settings().segmentValidator().isPresent()) {
      return;
    }
    for (Reader reader : demand.readers()) {
      SegmentBytes next = bytes.cleared(reader.offset(), limit);
      if (next.size() > 0) {
        reader.feed(next, bytes.size(), attempts.response());
      }
    }
  }

  /** Drops bytes that turned out wrong. A reader that was given any of them cannot go on. */
  public void discard(Predicate<Assembly.Part> which) {
    int lowest = bytes.drop(which);
    countHeld();
    for (Reader reader : demand.readers()) {
      if (reader.offset() > lowest) {
        String message = segment() + " changed while it was being read";
        reader.fail(error(LoadException.Code.VALIDATION, message));
      }
    }
    swarm.wake();
  }

  public LoadException error(LoadException.Code code, String message) {
    return new LoadException(code, segment().url(), message);
  }

  /** An attempt failed, and another follows. */
  public void onSetback(LoadException error, @Nullable Peer peer) {
    swarm.node().tally().add(Tally.Counter.SEGMENT_ERRORS, 1);
    demand.wants().forEach(want -> want.onError(error.retrying(), Peer.nameOf(peer), false));
  }

  /** The request counts as failed. While it stays queued it is tried again after a pause. */
  public void fail(LoadException error) {
    swarm.node().tally().add(Tally.Counter.SEGMENT_ERRORS, 1);
    attempts.giveUpUntil(swarm.now() + settings().httpFailedSegmentTimeout().toNanos());
    stopOrigin();
    if (sharedPieces() == 0) {
      phase = Phase.WAITING;
      listener.onAbandoned(this);
    }
    demand.wants().forEach(want -> want.onError(error, Optional.empty(), true));
    demand.readers().forEach(reader -> reader.fail(error));
    swarm.wake();
  }

  /** Takes no bytes while the application's validator looks at the whole segment. */
  public void beginValidation() {
    stopAt(Phase.VALIDATING);
  }

  public void endValidation() {
    phase = phase == Phase.VALIDATING ? Phase.UNDER_WAY : phase;
  }

  /** The origin's file has changed, so what has come of the old one is void. */
  public void startOver() {
    stopAt(Phase.WAITING);
    discard(part -> true);
    bytes.resize(-1);
    listener.onAbandoned(this);
  }

  void onTag(Peer peer, long contentTag) {
    long ours = segment().contentTag();
    if (contentTag != 0 && ours != 0 && contentTag != ours && !withOtherTags.contains(peer)) {
      withOtherTags.add(peer);
    }
  }

  void end() {
    stopAt(Phase.ENDED);
    countHeld();
  }

  /** Works out how soon it is needed. It stops being urgent if it has been given more time. */
  void weigh(long now, Instant time) {
    long before = demand.need().due();
    boolean retry = demand.weigh(now, time) && attempts.onNewReader();
    if (retry || (demand.need().due() > Math.max(now, before) + SECOND && transfers.isEmpty())) {
      decisions = decisions.withUrgentSince(NEVER);
    }
  }

  private void countHeld() {
    int held = hasEnded() ? 0 : bytes.fromPeers();
    swarm.node().peerMemory().add(held - countedAsHeld);
    countedAsHeld = held;
  }

  private void stopAt(Phase next) {
    phase = next;
    stopOrigin();
    stopPeers();
  }

  private long askedOfOrigin() {
    long pieces = 0;
    for (int i = 0; i < transfers.size(); i++) {
      pieces |= transfers.get(i).pieces();
    }
    return pieces;
  }

  private long originSilentSince() {
    long since = NEVER;
    for (int i = 0; i < transfers.size(); i++) {
      since = Math.min(since, transfers.get(i).silentSince());
    }
    return since;
  }

  private int expectedSize() {
    long length = segment().range().map(ByteRange::length).orElse(-1L);
    return (int) (length >= 0 ? length : swarm.streamRate() * swarm.segmentNanos() / SECOND);
  }
}
