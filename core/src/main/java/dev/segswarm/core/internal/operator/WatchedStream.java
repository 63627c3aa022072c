package dev.segswarm.core.internal.operator;

import dev.segswarm.common.internal.SharingPolicy;
import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.common.internal.ViewerReport.Figure;
import dev.segswarm.common.internal.ViewerReport.Kind;
import dev.segswarm.common.internal.ViewerReport.Obstacle;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EncodedKey;
import dev.segswarm.core.internal.Viewing;
import dev.segswarm.core.internal.context.NodeContext;
import dev.segswarm.core.internal.context.StreamTerms;
import dev.segswarm.trackerclient.internal.TrackerMessage;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import java.security.PublicKey;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One stream under the operator's terms, for as long as a player or a swarm holds it open. */
public final class WatchedStream implements StreamTerms, Viewing {
  private static final Logger LOG = LoggerFactory.getLogger(WatchedStream.class);

  /** Swarms announce again after a few seconds, so more than this need not wait for the terms. */
  private static final int MOST_HELD_BACK = 64;

  private final String name;
  private final NodeContext node;
  private final OperatorSocket socket;
  private final double lot;
  private final Runnable onClosed;
  private final Subscriber subscriber;
  private final Reporter reporter;
  private final Runnable report = this::report;
  private final List<Subject> subjects = new ArrayList<>();
  private final Set<String> infoHashes = new HashSet<>();
  private final List<TrackerRequest> heldBack = new ArrayList<>();
  private final BiConsumer<String, WatchedStream> onClaim;
  private TrackerMessage.@Nullable Terms terms;
  private Optional<PublicKey> trustedKey = Optional.empty();
  private Cancellable reportTimer = Cancellable.NONE;
  private int holders;

  /** Kept for the last report, which comes after the swarms have gone. */
  private Obstacle lastObstacle = Obstacle.NO_PEERS;

  /** Whether the tracker has answered for this stream on the present connection. */
  private boolean current;

  private boolean wasCutOff;

  /**
   * @param node with a tally of this stream's own
   * @param lot from 0 to 100; the viewer shares if it is below the policy's share
   */
  WatchedStream(
      String name,
      NodeContext node,
      OperatorSocket socket,
      double lot,
      BiConsumer<String, WatchedStream> onClaim,
      Runnable onClosed) {
    this.name = name;
    this.node = node;
    this.socket = socket;
    this.lot = lot;
    this.onClaim = onClaim;
    this.onClosed = onClosed;
    subscriber = new Subscriber(name, node, socket);
    reporter = new Reporter(name, node.tally());
  }

  /** The node's context, in which bytes count for this stream too. */
  public NodeContext context() {
    return node;
  }

  /** Holds the stream open until {@link #close}. */
  public WatchedStream hold() {
    holders++;
    return this;
  }

  @Override
  public void setKind(Kind kind) {
    reporter.setKind(kind);
  }

  @Override
  public void count(Figure figure, long more) {
    reporter.count(figure, more);
  }

  @Override
  public void close() {
    if (--holders == 0) {
      report();
      if (current) {
        socket.send(new TrackerRequest.Unwatch(name));
      }
      current = false;
      reportTimer.cancel();
      subscriber.close();
      onClosed.run();
    }
  }

  @Override
  public boolean allowSharing() {
    return terms != null && forbiddance() == Obstacle.NONE;
  }

  @Override
  public boolean areAwaited() {
    return terms == null && !socket.isUnreachable();
  }

  @Override
  public Optional<PublicKey> trustedKey() {
    return trustedKey;
  }

  @Override
  public void claim(String infoHash) {
    infoHashes.add(infoHash);
    onClaim.accept(infoHash, this);
  }

  @Override
  public Cancellable follow(Subject subject) {
    hold().subjects.add(subject);
    return () -> {
      if (subjects.remove(subject)) {
        close();
      }
    };
  }

  Set<String> infoHashes() {
    return infoHashes;
  }

  /** The policy as far as it limits this node. A seeder's upload is its owner's affair. */
  SharingPolicy limits() {
    return terms == null || isSeeder() ? SharingPolicy.EMPTY : terms.policy();
  }

  void onConnected() {
    subscriber.renew();
  }

  void onDisconnected() {
    current = false;
    wasCutOff = true;
    heldBack.clear();
    reportTimer.cancel();
    if (terms == null) {
      tellSubjects(false);
    }
  }

  void onTerms(TrackerMessage.Terms next) {
    TrackerMessage.Terms last = terms;
    Obstacle before = forbiddance();
    if (last != null && !last.policy().equals(next.policy())) {
      // What happened under the old policy counts for the cohort that the viewer was in.
      report();
    }
    terms = next;
    subscriber.onTerms(next);
    if (!current) {
      current = true;
      scheduleReport();
      List.copyOf(heldBack).forEach(this::send);
      heldBack.clear();
    }
    String key = next.policy().trustedKey();
    boolean newKey = !Objects.equals(key, last == null ? null : last.policy().trustedKey());
    if (newKey) {
      trustedKey =
          Optional.ofNullable(key).map(text -> new EncodedKey(Base64.getDecoder().decode(text)));
    }
    if (forbiddance() != before) {
      LOG.info("The operator's tracker has {} {}", name, describe(forbiddance()));
    }
    if (last == null || newKey || forbiddance() != before) {
      tellSubjects(newKey);
    }
  }

  /** Passes on an announce or an answer, once the tracker knows the stream that it names. */
  void send(TrackerRequest request) {
    if (current && Objects.requireNonNull(terms).admitted()) {
      socket.send(new TrackerRequest.ForStream(name, request));
    } else if (!current && socket.isConnected() && heldBack.size() < MOST_HELD_BACK) {
      heldBack.add(request);
    }
  }

  @Override
  public Obstacle forbiddance() {
    TrackerMessage.Terms known = terms;
    if (known == null) {
      return Obstacle.NONE;
    }
    Double share = known.policy().share();
    if (known.policy().isOff()) {
      return Obstacle.SWITCHED_OFF;
    }
    if (share != null && lot >= share && !isSeeder()) {
      return Obstacle.OUTSIDE_SHARE;
    }
    return known.admitted() ? Obstacle.NONE : Obstacle.TOKEN_REFUSED;
  }

  private boolean isSeeder() {
    return reporter.kind() == Kind.SEEDER;
  }

  private void tellSubjects(boolean newKey) {
    List.copyOf(subjects).forEach(subject -> subject.onTermsChanged(newKey));
  }

  private void scheduleReport() {
    reportTimer.cancel();
    Duration interval = Objects.requireNonNull(terms).reportInterval();
    if (!interval.isZero()) {
      reportTimer = node.loop().schedule(interval.toNanos(), () -> socket.inTurn(report));
    }
  }

  /** While the tracker is away the counts add up, and go with the first report after. */
  private void report() {
    if (!current || Objects.requireNonNull(terms).reportInterval().isZero()) {
      return;
    }
    Obstacle forbiddance = forbiddance();
    boolean inShare = forbiddance != Obstacle.SWITCHED_OFF && forbiddance != Obstacle.OUTSIDE_SHARE;
    ViewerReport news =
        reporter.take(inShare, forbiddance == Obstacle.NONE ? obstacle() : forbiddance);
    wasCutOff = false;
    if (news != null) {
      socket.send(new TrackerRequest.Report(news));
    }
    scheduleReport();
  }

  /** None if any rendition has peers, and otherwise the first one's. */
  private Obstacle obstacle() {
    if (subjects.stream().anyMatch(subject -> subject.obstacle() == Obstacle.NONE)) {
      lastObstacle = Obstacle.NONE;
    } else if (!subjects.isEmpty()) {
      lastObstacle = wasCutOff ? Obstacle.TRACKER_UNREACHABLE : subjects.get(0).obstacle();
    }
    return lastObstacle;
  }

  private static String describe(Obstacle forbiddance) {
    return switch (forbiddance) {
      case SWITCHED_OFF -> "switched to HTTP alone";
      case OUTSIDE_SHARE -> "shared by only some viewers, and not by this one";
      case TOKEN_REFUSED -> "shared only among those with a valid token, which this node lacks";
      default -> "shared again";
    };
  }
}
