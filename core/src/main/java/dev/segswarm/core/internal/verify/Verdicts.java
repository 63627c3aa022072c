package dev.segswarm.core.internal.verify;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Assembly;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.Downloads;
import dev.segswarm.core.internal.download.Tracks;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.core.internal.peer.StockPeer;
import dev.segswarm.core.internal.store.CachedSegments;
import dev.segswarm.storage.SegmentBytes;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What follows from a check: a peer is vouched for, passed over, or kept out. */
final class Verdicts {
  static final String WRONG_BYTES = "bytes that differ from the origin's";
  static final String WRONG_SIZE = "a segment of the wrong size";
  private static final Logger LOG = LoggerFactory.getLogger(Verdicts.class);
  private static final long BAN = 60 * MINUTE;

  /** Just after a restart, an honest peer may still hold the old stream under the same numbers. */
  private static final long RESTART_GRACE = 5 * MINUTE;

  private static final long SHORT_BAN = 10 * SECOND;

  /** Hears that a peer which gives receipts has sent wrong bytes, perhaps in good faith. */
  interface Appeal {
    void onDoubt(Download download, Peer peer, int offset);
  }

  private final SwarmContext swarm;
  private final Appeal appeal;
  private final Tracks tracks;
  private final CachedSegments cache;
  private final Downloads downloads;

  /** Peers' bytes that failed a check as a whole. The segment's true bytes will show who lied. */
  private final Map<Download, List<Assembly.Part>> disputed = new IdentityHashMap<>();

  private long restartedAt = LONG_AGO;

  Verdicts(
      SwarmContext swarm, Tracks tracks, CachedSegments cache, Downloads downloads, Appeal appeal) {
    this.swarm = swarm;
    this.appeal = appeal;
    this.tracks = tracks;
    this.cache = cache;
    this.downloads = downloads;
  }

  CheckLevel level() {
    return CheckLevel.of(swarm);
  }

  /** Whether this node goes by importers' receipts. */
  boolean usesReceipts() {
    return level() == CheckLevel.SPOT && swarm.takesFromPeers();
  }

  /** Without the origin's help, a second failure can be pinned on a peer only if it is alone. */
  boolean needsOneSource(Download download) {
    return !disputed.isEmpty() && disputed.containsKey(download);
  }

  /** The size is known for certain. Whatever was gathered under another size is void. */
  void onTrueSize(Download download, int size) {
    Assembly bytes = download.bytes();
    if (bytes.size() != size) {
      download.stopPeers();
      if (bytes.size() >= 0) {
        boolean changed = bytes.isSizeCertain();
        List<Peer> liars = changed ? List.of() : Assembly.sourcesOf(bytes.parts());
        download.discard(part -> changed || part.source() != null);
        liars.forEach(peer -> blame(peer, download, 0, WRONG_SIZE));
      }
      bytes.resize(size);
    }
    bytes.confirmSize();
  }

  /**
   * A whole segment with peers' bytes in it failed the hash list or the validator. The list may be
   * wrong too, so only the origin's bytes can show a peer to be at fault.
   */
  void reject(Download download, LoadException error) {
    List<Assembly.Part> parts = download.bytes().parts();
    List<Peer> sources = Assembly.sourcesOf(parts);
    download.onSetback(error, download.bytes().mainPeer());
    download.stopPeers();
    download.discard(part -> part.source() != null);
    if (sources.size() == 1 && swarm.node().settings().p2pOnly()) {
      ban(sources.get(0), "a segment that failed its check");
      return;
    }
    disputed.keySet().removeIf(Download::hasEnded);
    disputed.put(download, parts);
    if (!swarm.node().settings().p2pOnly()) {
      download.leaveToOrigin();
    }
  }

  /** A peer has lied beyond doubt. */
  void convict(Peer peer, Download download, String what) {
    report(peer, download, what);
    ban(peer, what);
  }

  /** A peer's bytes at some offset are not the origin's. */
  void blame(Peer peer, Download download, int offset, String what) {
    report(peer, download, what);
    long part = download.partFor(peer);
    if (part == download.discontinuity() || level() != CheckLevel.SPOT) {
      onDifference(peer, download.number(), download.discontinuity(), false, what);
      download.offers().cancelFrom(peer);
      download.discard(each -> each.source() == peer && !level().usesDigests());
      appeal.onDoubt(download, peer, offset);
    } else {
      // Its tag said that its manifest lists something else here, so it has not lied.
      peer.strike(swarm.now());
      passOver(peer, part);
    }
  }

  /**
   * A peer's bytes are not the origin's. It may just have been given other advertisements.
   *
   * @param itsOwn it has said that it had them from the origin
   */
  void onDifference(Peer peer, long number, long discontinuity, boolean itsOwn, String what) {
    boolean same = peer.trust().isSame(discontinuity);
    if (!downloads.areSpliced() || level() != CheckLevel.SPOT || same) {
      // One that gives receipts may have passed on another's lie, and its receipts will tell.
      // But one that has never matched, and differs in a second segment, has another stream.
      boolean mayRelay = level() == CheckLevel.SPOT && peer.speaksReceipts() && !itsOwn;
      if (mayRelay && (same || !peer.trust().differsAgain(number))) {
        peer.trust().suspect(swarm.now());
      } else {
        ban(peer, what);
      }
      return;
    }
    LOG.debug("Peer {} sent {}, and is passed over until the next discontinuity", peer.id(), what);
    passOver(peer, discontinuity);
  }

  private void passOver(Peer peer, long streamPart) {
    peer.trust().onSample(streamPart, false);
    for (Download download : downloads.all()) {
      if (download.partFor(peer) == streamPart) {
        download.offers().exclude(peer);
        download.discard(part -> part.source() == peer && !part.isCleared());
      }
    }
  }

  /** Drops a peer for good, with all of its bytes that no digest has confirmed. */
  void ban(Peer peer, String what) {
    if (!peer.isKeptOut()) {
      LOG.warn("Peer {} sent {}, and is kept out", peer.id(), what);
      swarm.node().tally().banned(peer.id());
    }
    peer.keepOut(hasJustRestarted() ? SHORT_BAN : BAN);
    peer.trust().doubt();
    peer.connection().close();
    boolean confirmed = level().usesDigests();
    for (Download download : downloads.all()) {
      download.discard(part -> part.source() == peer && !(confirmed && part.isCleared()));
    }
    if (!confirmed && swarm.trackSettings().segmentValidator().isEmpty()) {
      peer.trust().takeContributions().forEach(this::purge);
    }
  }

  /** Drops a stored segment that may be wrong, and loads it again if it is still queued. */
  void purge(long number) {
    cache.remove(number);
    tracks.wantAgain(number);
  }

  /** A sample of a peer's bytes was right, which clears the others. */
  void vouch(Peer peer, long discontinuity) {
    if (peer.trust().isVouched(discontinuity) || peer.trust().differs(discontinuity)) {
      return;
    }
    peer.trust().onSample(discontinuity, true);
    for (Download download : downloads.all()) {
      if (download.bytes().fromPeers() > 0 && peer.trust().isVouched(download.partFor(peer))) {
        download.bytes().clear(part -> part.source() == peer);
        swarm.loop().execute(download::onProgress);
      }
    }
    swarm.wake();
  }

  void onFinished(Download download, SegmentBytes data) {
    for (Peer peer : Assembly.sourcesOf(download.bytes().parts())) {
      peer.contributedTo(download.number());
      // A stock peer keeps old segments through a restart, so each of its segments is checked.
      if (hasJustRestarted() && peer instanceof StockPeer) {
        peer.trust().doubt();
      }
    }
    List<Assembly.Part> suspects = disputed.remove(download);
    for (Assembly.Part part : suspects == null ? List.<Assembly.Part>of() : suspects) {
      Peer source = part.source();
      if (source != null && part.agreement(0, data) != part.bytes().size()) {
        ban(source, WRONG_BYTES);
      }
    }
  }

  void restart() {
    restartedAt = swarm.now();
  }

  private static void report(Peer peer, Download download, String what) {
    String message = "peer " + peer.id() + " sent " + what + " for " + download.segment();
    download.onSetback(download.error(LoadException.Code.VALIDATION, message), peer);
  }

  boolean hasJustRestarted() {
    return swarm.now() - restartedAt < RESTART_GRACE;
  }
}
