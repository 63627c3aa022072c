package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.trust.HashList;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Pieces;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides when peers' bytes may be used, and finds out whom to blame when they are wrong. */
final class Checks {
  private static final Logger LOG = LoggerFactory.getLogger(Checks.class);
  private static final long BAN = 60 * MINUTE;

  /** Just after a restart, an honest peer may still hold the old stream under the same numbers. */
  private static final long RESTART_GRACE = 5 * MINUTE;

  private static final long SHORT_BAN = 10 * SECOND;

  /** How long a segment waits for the hash list to catch up, if its deadline allows. */
  private static final long LIST_PATIENCE = 2 * SECOND;

  /** The strictest check that the settings allow. */
  private enum Level {
    NONE,
    SPOT,
    HASH_LIST,
    SIGNED
  }

  final SpotChecks spots;
  final Signatures signatures;

  private final Swarm swarm;
  private long restartedAt = LONG_AGO;

  /** Whether the stream has discontinuities, so that honest peers may have other media. */
  private boolean spliced;

  Checks(Swarm swarm) {
    this.swarm = swarm;
    this.spots = new SpotChecks(swarm, this);
    this.signatures = new Signatures(swarm);
  }

  boolean usesSpotChecks() {
    return level() == Level.SPOT;
  }

  /** Peers may have offered a segment before it was known which stretch it is in. */
  void onWanted(Download download) {
    spliced |= download.stretch != 0;
    for (Peer peer : spliced ? swarm.neighbours.all() : List.<Peer>of()) {
      if (peer.stretches.differs(download.stretch)) {
        swarm.pulls.exclude(download, peer);
      }
    }
  }

  /** Whether peers' bytes for this segment could be checked. */
  boolean allowsPeers(Download download) {
    if (download.originOnly || !swarm.takesFromPeers()) {
      return false;
    }
    return switch (level()) {
      case SIGNED -> signatures.applyTo(download);
      case HASH_LIST -> listedDigest(download) != null;
      default -> true;
    };
  }

  /** Until when a segment that cannot be checked yet is worth keeping from the origin. */
  long waitUntil(Download download) {
    boolean unlisted = level() == Level.HASH_LIST && listedDigest(download) == null;
    return unlisted ? download.wantedAt + LIST_PATIENCE : LONG_AGO;
  }

  boolean mayAsk(Download download, Peer peer, long offeredAt) {
    if (download.oneSourceOnly && !isOnlySource(download, peer)) {
      return false;
    }
    return peer.isVouched(download.stretch)
        || level() != Level.SPOT
        || spots.mayAsk(download, offeredAt);
  }

  /** Whether bytes that are about to be added may be used at once. */
  boolean trusts(Download download, Peer peer, int length) {
    return switch (level()) {
      case NONE -> true;
      case SPOT -> spots.trusts(download, peer, length);
      case SIGNED -> {
        // One source to a piece, so that a bad piece has one author.
        download.bytes.drop(
            part -> !part.cleared && part.source != peer && isLoose(download, part));
        yield false;
      }
      case HASH_LIST -> false;
    };
  }

  /** Checks what can be checked of a download's held bytes. */
  void inspect(Download download) {
    if (download.bytes.fromPeers() == 0) {
      return;
    }
    switch (level()) {
      case SIGNED -> signatures.verify(download);
      case HASH_LIST -> verifyWhole(download);
      case SPOT -> spots.review();
      case NONE -> download.bytes.clear(part -> true);
    }
  }

  /** A segment is urgent. Gives up on a check that is stuck, or says when to look again. */
  long hurry(Download download, long now) {
    return level() == Level.SPOT ? spots.hurry(download, now) : NEVER;
  }

  /** Bytes from the origin test any peer that has sent the same range. */
  void onOriginBytes(Download download, int offset, SegmentBytes data) {
    if (download.bytes.fromPeers() == 0) {
      return;
    }
    for (Assembly.Part part : download.bytes.parts()) {
      int agreement = part.source == null ? 0 : part.agreement(offset, data);
      if (part.source != null && agreement < 0) {
        blame(part.source, download, "bytes that differ from the origin's");
      } else if (part.source != null && agreement > 0 && usesSpotChecks()) {
        part.cleared |= agreement == part.bytes.size();
        int start = Math.max(0, part.offset - offset);
        if (agreement >= Sample.CONVINCING_BYTES
            && download.sizeIsCertain
            && !part.source.isVouched(download.stretch)
            && !Sample.isPadding(data.slice(start, start + agreement))) {
          vouch(part.source, download.stretch, download);
        }
      }
    }
    download.bytes.clear(part -> false);
  }

  /** The origin has given the size. Whatever was gathered under another size is void. */
  void onTrueSize(Download download, int size) {
    Assembly bytes = download.bytes;
    if (bytes.size() != size) {
      swarm.pulls.cancel(download);
      if (bytes.size() >= 0) {
        List<Peer> liars = sourcesOf(bytes.parts());
        boolean changed = download.sizeIsCertain;
        swarm.delivery.discard(download, part -> changed || part.source != null);
        if (!changed) {
          liars.forEach(peer -> onWrongSize(download, peer));
        }
      }
      bytes.resize(size);
    }
    download.sizeIsCertain = true;
  }

  void onWrongSize(Download download, Peer peer) {
    blame(peer, download, "a segment of the wrong size");
  }

  /** A whole segment with peers' bytes in it failed the hash list or the validator. */
  void reject(Download download, LoadException error) {
    List<Assembly.Part> parts = download.bytes.parts();
    List<Peer> sources = sourcesOf(parts);
    swarm.delivery.setback(download, error, download.mainPeer());
    swarm.pulls.cancel(download);
    swarm.delivery.discard(download, part -> part.source != null);
    if (sources.size() == 1) {
      ban(sources.get(0), "a segment that failed its check");
    } else if (swarm.node.settings().p2pOnly()) {
      download.oneSourceOnly = true;
    } else {
      parts.stream().filter(part -> part.source != null).forEach(download.disputed::add);
      download.originOnly = true;
    }
  }

  void blame(Peer peer, Download download, String what) {
    String message = "peer " + peer.id + " sent " + what + " for " + download.segment;
    swarm.delivery.setback(
        download, Delivery.failure(download, LoadException.Code.VALIDATION, message, null), peer);
    onDifference(peer, download.stretch, what);
  }

  /** A peer's bytes are not the origin's. It may just have been given other advertisements. */
  void onDifference(Peer peer, long stretch, String what) {
    if (!spliced || !usesSpotChecks() || peer.stretches.isSame(stretch)) {
      ban(peer, what);
      return;
    }
    LOG.debug("Peer {} sent {}, and is passed over until the next discontinuity", peer.id, what);
    peer.stretches.note(stretch, false);
    for (Download download : swarm.downloads.all()) {
      if (download.stretch == stretch) {
        swarm.pulls.exclude(download, peer);
        swarm.delivery.discard(download, part -> part.source == peer && !part.cleared);
      }
    }
  }

  /** Drops a peer for good, with all of its bytes that no digest has confirmed. */
  void ban(Peer peer, String what) {
    boolean excused = swarm.loop.nanoTime() - restartedAt < RESTART_GRACE;
    if (!swarm.node.bans.has(swarm.rendition.key(), peer.connection.peerId())) {
      LOG.warn("Peer {} sent {}, and is kept out", peer.id, what);
      swarm.node.tally.peersBanned++;
    }
    swarm.neighbours.keepOut(peer, excused ? SHORT_BAN : BAN);
    peer.trust = Peer.Trust.UNCHECKED;
    peer.connection.close();
    boolean confirmed = level() == Level.SIGNED || level() == Level.HASH_LIST;
    for (Download download : swarm.downloads.all()) {
      swarm.delivery.discard(download, part -> part.source == peer && !(confirmed && part.cleared));
    }
    if (!confirmed && swarm.settings().segmentValidator().isEmpty()) {
      for (long number : peer.contributions) {
        swarm.shelf.remove(number);
        swarm.downloads.wantAgain(number);
      }
    }
    peer.contributions.clear();
  }

  /** A sample of a peer's bytes was right. Clears its bytes, but for those of {@code busy}. */
  void vouch(Peer peer, long stretch, @Nullable Download busy) {
    if (peer.isVouched(stretch) || peer.stretches.differs(stretch)) {
      return;
    }
    peer.trust = Peer.Trust.VOUCHED;
    peer.stretches.note(stretch, true);
    for (Download download : swarm.downloads.all()) {
      if (download.bytes.fromPeers() > 0 && peer.isVouched(download.stretch)) {
        download.bytes.clear(part -> part.source == peer);
        if (download != busy) {
          swarm.loop.execute(() -> swarm.delivery.onProgress(download));
        }
      }
    }
    swarm.wake();
  }

  void onFinished(Download download, SegmentBytes data) {
    boolean wary = swarm.loop.nanoTime() - restartedAt < RESTART_GRACE;
    for (Assembly.Part part : download.bytes.parts()) {
      if (part.source != null) {
        part.source.contributedTo(download.number);
        // A stock peer keeps old segments through a restart, so each of its segments is checked.
        if (wary && part.source instanceof StockPeer && part.source.isVouched(download.stretch)) {
          part.source.trust = Peer.Trust.UNCHECKED;
        }
      }
    }
    for (Assembly.Part part : download.disputed) {
      if (part.source != null && part.agreement(0, data) != part.bytes.size()) {
        ban(part.source, "bytes that differ from the origin's");
      }
    }
    signatures.onFinished(download, data);
    if (usesSpotChecks()) {
      spots.onFinished(download);
    }
  }

  void restart() {
    restartedAt = swarm.loop.nanoTime();
    spots.restart();
    signatures.restart();
  }

  private void verifyWhole(Download download) {
    if (!download.bytes.isFull() || download.bytes.heldPieces() == 0) {
      return;
    }
    byte[] digest = listedDigest(download);
    SegmentBytes data = Assembly.join(download.bytes.parts());
    if (digest == null) {
      swarm.delivery.discard(download, part -> !part.cleared);
    } else if (MessageDigest.isEqual(digest, swarm.node.crypto.sha256(data))) {
      download.bytes.clear(part -> true);
    } else {
      Objects.requireNonNull(swarm.node.hashList).refresh();
      String message = download.segment + " does not match the hash list";
      reject(download, Delivery.failure(download, LoadException.Code.VALIDATION, message, null));
    }
  }

  private byte @Nullable [] listedDigest(Download download) {
    HashList list = swarm.node.hashList;
    return list == null ? null : list.digestOf(download.segment);
  }

  private Level level() {
    LoaderSettings settings = swarm.node.settings();
    if (settings.trustedKey().isPresent()) {
      return Level.SIGNED;
    }
    if (swarm.node.hashList != null) {
      return Level.HASH_LIST;
    }
    return settings.spotChecks() && !settings.p2pOnly() ? Level.SPOT : Level.NONE;
  }

  /** Whether a part is the start of a piece that its source has stopped sending. */
  private static boolean isLoose(Download download, Assembly.Part part) {
    long piece = Pieces.covering(download.bytes.size(), part.offset, part.end());
    Sources.Offer offer =
        part.source instanceof ExtendedPeer peer ? download.sources.of(peer) : null;
    return (download.bytes.missingPieces() & piece) != 0
        && part.source != download.stockSource
        && (offer == null || (offer.asked & piece) == 0);
  }

  private static boolean isOnlySource(Download download, Peer peer) {
    return sourcesOf(download.bytes.parts()).stream().allMatch(source -> source == peer)
        && download.sources.offers.stream()
            .allMatch(offer -> offer.asked == 0 || offer.peer == peer);
  }

  static List<Peer> sourcesOf(List<Assembly.Part> parts) {
    List<Peer> sources = new ArrayList<>();
    for (Assembly.Part part : parts) {
      if (part.source != null && !sources.contains(part.source)) {
        sources.add(part.source);
      }
    }
    return sources;
  }
}
