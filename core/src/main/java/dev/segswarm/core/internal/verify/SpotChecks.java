package dev.segswarm.core.internal.verify;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Retries;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Assembly;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.Downloads;
import dev.segswarm.core.internal.download.Offers;
import dev.segswarm.core.internal.origin.OriginSpeed;
import dev.segswarm.core.internal.peer.Neighbours;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.storage.SegmentBytes;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Compares samples of peers' bytes with the origin's. A peer's bytes are held until one has
 * matched. Each sample from the origin also serves the {@link Probes}, so it vouches for many.
 */
final class SpotChecks implements Verifier {
  /** Checks earned by each segment. A new peer may overdraw this if no other has what is needed. */
  private static final double CHECKS_PER_SEGMENT = 0.07;

  private static final double MOST_SAVED = 3;

  /** Once a check is saved beyond one for a new peer, a segment is sampled with this chance. */
  private static final double CHANCE = 0.25;

  /** With no check to spare, a stranger's offer waits this long for a vouched peer's. */
  private static final long VOUCHED_FIRST = 500 * MILLI;

  private static final long PAUSE_AFTER_FAILURE = SECOND;

  private final SwarmContext swarm;
  private final Neighbours neighbours;
  private final Downloads downloads;
  private final OriginSpeed speed;
  private final Verdicts verdicts;
  private final Probes probes;
  private final Alarm alarm;
  private @Nullable Cancellable running;
  private double saved = MOST_SAVED;
  private long pausedUntil;
  private boolean checkedAny;

  SpotChecks(
      SwarmContext swarm,
      Neighbours neighbours,
      Downloads downloads,
      OriginSpeed speed,
      Verdicts verdicts) {
    this.swarm = swarm;
    this.neighbours = neighbours;
    this.downloads = downloads;
    this.speed = speed;
    this.verdicts = verdicts;
    this.probes = new Probes(swarm, neighbours, verdicts);
    this.alarm = new Alarm(swarm.loop(), this::review);
  }

  Probes probes() {
    return probes;
  }

  @Override
  public boolean mayAsk(Download download, Offers.Offer offer) {
    if (saved >= 1 || isVouched(offer.peer(), download)) {
      return true;
    }
    long now = swarm.now();
    for (Offers.Offer other : download.offers().all()) {
      if (isVouched(other.peer(), download)
          && other.pieces() != 0
          && other.peer().isReliable(now)) {
        return false;
      }
    }
    boolean alone = neighbours.all().stream().noneMatch(peer -> isVouched(peer, download));
    if (!alone && now - offer.firstAt() < VOUCHED_FIRST) {
      swarm.wakeAt(offer.firstAt() + VOUCHED_FIRST);
      return false;
    }
    return true;
  }

  /** Now and then has a vouched peer's next bytes checked too. */
  @Override
  public boolean trusts(Download download, Peer peer, int length) {
    boolean free = running == null && !speed.ignoresRanges() && swarm.now() >= pausedUntil;
    if (free && saved >= 2 && isVouched(peer, download)) {
      double chance = checkedAny ? CHANCE * length / download.bytes().size() : 1;
      if (swarm.node().random().nextDouble() < chance) {
        peer.trust().sample();
        probes.forget(peer);
      }
    }
    return isVouched(peer, download);
  }

  @Override
  public void inspect(Download download) {
    review();
  }

  @Override
  public long patience(Download download) {
    if (!download.bytes().hasHeldBytes()) {
      return NEVER;
    }
    return swarm.now() < pausedUntil ? 0 : Math.max(Probes.TIMEOUT, 3 * speed.latency());
  }

  /** Starts a check on held bytes, unless one is running or a probe is about to settle it. */
  void review() {
    if (running != null || verdicts.level() != CheckLevel.SPOT) {
      return;
    }
    for (Download download : downloads.all()) {
      Assembly bytes = download.bytes();
      for (Assembly.Part part : bytes.hasHeldBytes() ? bytes.parts() : List.<Assembly.Part>of()) {
        Peer source = part.source();
        if (source != null && !part.isCleared()) {
          long ready = Math.max(pausedUntil, probes.answeredBy(source));
          if (ready <= swarm.now()) {
            check(download, part, source);
            return;
          }
          alarm.setFor(ready);
        }
      }
    }
  }

  /** The origin has sent bytes that a peer had sent too, and they are the same. */
  void onAgreement(Download download, Assembly.Part part, Peer source, SegmentBytes same) {
    if (same.size() == part.bytes().size()) {
      download.bytes().clear(each -> each == part);
    }
    if (same.size() >= Sample.CONVINCING_BYTES
        && download.bytes().isSizeCertain()
        && !isVouched(source, download)
        && !Sample.isPadding(same)) {
      verdicts.vouch(source, download.partFor(source));
    }
  }

  void onFinished(Download download) {
    saved = Math.min(MOST_SAVED, saved + CHECKS_PER_SEGMENT);
    RandomGenerator random = swarm.node().random();
    List<Assembly.Part> own = download.bytes().parts();
    own.removeIf(part -> part.source() != null || part.bytes().size() < Sample.CONVINCING_BYTES);
    while (!own.isEmpty() && swarm.takesFromPeers()) {
      Sample sample = Sample.of(own.remove(random.nextInt(own.size())), random);
      if (sample.telling()) {
        probes.learn(download, sample.offset(), sample.bytes());
        return;
      }
    }
  }

  void restart() {
    probes.restart();
    saved = MOST_SAVED;
    checkedAny = false;
    if (running != null) {
      running.cancel();
      running = null;
    }
  }

  void close() {
    restart();
    alarm.stop();
  }

  private static boolean isVouched(Peer peer, Download download) {
    return peer.trust().isVouched(download.partFor(peer));
  }

  private void check(Download download, Assembly.Part part, Peer source) {
    saved = Math.max(-MOST_SAVED, saved - 1);
    checkedAny = true;
    Sample sample = Sample.of(part, swarm.node().random());
    int size = download.bytes().size();
    running =
        OriginExcerpt.fetch(
            swarm,
            speed,
            download,
            sample.offset(),
            sample.offset() + sample.bytes().size(),
            (excerpt, failure) -> {
              running = null;
              if (excerpt == null) {
                onFailure(download, source, failure);
                return;
              }
              if (excerpt.size() == download.bytes().size()) {
                download.bytes().confirmSize();
              }
              conclude(download, part, source, sample, excerpt.confirms(sample, size));
            });
  }

  private void conclude(
      Download download, Assembly.Part part, Peer source, Sample sample, boolean matches) {
    if (matches) {
      download.bytes().clear(each -> each == part);
      if (sample.telling() || source.trust().isSampled(download.partFor(source))) {
        verdicts.vouch(source, download.partFor(source));
      }
      if (sample.telling()) {
        probes.learn(download, sample.offset(), sample.bytes());
      }
      download.onProgress();
    } else {
      verdicts.blame(source, download, sample.offset(), Verdicts.WRONG_BYTES);
    }
    review();
  }

  private void onFailure(Download download, Peer source, @Nullable Throwable failure) {
    pausedUntil = swarm.now() + PAUSE_AFTER_FAILURE;
    if (failure instanceof LoadException error && !Retries.mayPass(error) && !download.hasEnded()) {
      // The origin will not give this viewer the segment, so neither may peers.
      download.leaveToOrigin();
      download.discard(part -> !part.isCleared());
    } else if (source.trust().isSampled(download.partFor(source))) {
      // An origin that is down says nothing against a peer, who is needed the more for it.
      verdicts.vouch(source, download.partFor(source));
    }
    alarm.setFor(pausedUntil);
    swarm.wake();
  }
}
