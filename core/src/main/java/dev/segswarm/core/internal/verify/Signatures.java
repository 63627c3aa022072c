package dev.segswarm.core.internal.verify;

import static dev.segswarm.core.internal.Nanos.MILLI;

import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Assembly;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.Interest;
import dev.segswarm.core.internal.download.Offers;
import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.peer.Neighbours;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.core.internal.peer.PeerWants;
import dev.segswarm.core.internal.store.CachedSegments;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Pieces;
import dev.segswarm.transport.internal.wire.WireException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Signs segments, or checks pieces against a signer's digests and passes those on. */
public final class Signatures implements Verifier {
  /** A live segment's signature counts for this long, so that one from an earlier run does not. */
  private static final long LIFE_MILLIS = 60_000;

  /** The signer renews one that is older than this when a peer needs it. */
  private static final long RENEW_MILLIS = 20_000;

  private static final int MOST_AHEAD = 2 * Frame.MAX_WANTS;

  /** What checking a signature counts for in its sender's limit on messages. */
  private static final int COST = 20;

  private final SwarmContext swarm;
  private final CachedSegments cache;
  private final Neighbours neighbours;
  private final Interest interest;
  private final Verdicts verdicts;
  private final Map<Long, Frame.Signed> known = new HashMap<>();
  private final Set<Long> signing = new HashSet<>();
  private long notBeforeMillis;

  Signatures(
      SwarmContext swarm,
      CachedSegments cache,
      Neighbours neighbours,
      Interest interest,
      Verdicts verdicts) {
    this.swarm = swarm;
    this.cache = cache;
    this.neighbours = neighbours;
    this.interest = interest;
    this.verdicts = verdicts;
  }

  /** The digests also settle the download's size. */
  @Override
  public boolean canCheck(Download download) {
    Frame.Signed signed = known.get(download.number());
    if (signed != null && !download.bytes().isSizeCertain() && download.transfers().isEmpty()) {
      verdicts.onTrueSize(download, signed.size());
    }
    return signed != null && signed.size() == download.bytes().size();
  }

  @Override
  public boolean trusts(Download download, Peer peer, int length) {
    // One source to a piece, so that a bad piece has one author.
    download.bytes().drop(p -> !p.isCleared() && p.source() != peer && isLoose(download, p));
    return false;
  }

  /** Clears each full piece that matches its digest, and bans the author of any other. */
  @Override
  public void inspect(Download download) {
    Frame.Signed signed = known.get(download.number());
    Assembly bytes = download.bytes();
    if (signed == null || signed.size() != bytes.size()) {
      download.discard(part -> !part.isCleared());
      return;
    }
    for (long held = bytes.heldPieces(); held != 0; held = bytes.heldPieces()) {
      int index = Long.numberOfTrailingZeros(held);
      List<Assembly.Part> parts = List.copyOf(bytes.parts(index));
      if (SignedDigests.matches(swarm.node().crypto(), signed, index, Assembly.join(parts))) {
        bytes.clear(parts::contains);
        continue;
      }
      download.discard(part -> part.source() != null && parts.contains(part));
      List<Peer> authors = Assembly.sourcesOf(parts);
      if (authors.size() == 1) {
        verdicts.blame(authors.get(0), download, "a piece that does not match its signed digest");
      }
    }
  }

  public void onSigned(ExtendedPeer peer, Frame.Signed signed) throws WireException {
    PublicKey key = swarm.trustedKey().orElse(null);
    PeerWants.Entry entry = peer.wants().entry(signed.number());
    if (entry != null) {
      entry.markSigned();
    }
    Frame.Signed current = known.get(signed.number());
    boolean needed = current == null || isOlderThan(current, LIFE_MILLIS);
    if (key == null || !needed || !interest.covers(signed.number())) {
      return;
    }
    if (isOlderThan(signed, LIFE_MILLIS) || signed.signedAtMillis() < notBeforeMillis) {
      return;
    }
    peer.count(COST);
    if (!SignedDigests.verify(swarm.node().crypto(), key, streamName(), signed)) {
      verdicts.ban(peer, "digests that the trusted key did not sign");
      return;
    }
    keep(signed);
    interest.onHeardOf(signed.number());
    swarm.wake();
  }

  /** Gives a peer the signature for a segment that it wants, if it checks them and lacks this. */
  public void pass(ExtendedPeer peer, PeerWants.Entry entry) {
    if (!peer.checksSignatures() || !swarm.gives()) {
      return;
    }
    Frame.Signed signed = known.get(entry.number());
    if (isSigner() && (signed == null || isOlderThan(signed, RENEW_MILLIS))) {
      signStored(entry.number());
    } else if (signed != null && !entry.hasPieces() && entry.markSigned()) {
      peer.say(signed);
    }
  }

  public boolean has(long number) {
    return known.containsKey(number);
  }

  public void onLost(long number) {
    known.remove(number);
  }

  void onFinished(Download download, SegmentBytes data) {
    if (isSigner() && download.bytes().fromPeers() == 0 && isAnyoneChecking(download.number())) {
      sign(download.number(), data);
    }
  }

  /** Another key is trusted from now on. */
  public void forgetAll() {
    known.clear();
  }

  void restart() {
    known.clear();
    // The signer saw the restart at about the same time as this node did.
    notBeforeMillis = swarm.loop().now().toEpochMilli() - 2 * swarm.segmentNanos() / MILLI;
  }

  /** Whether a part is the start of a piece that its source has stopped sending. */
  private static boolean isLoose(Download download, Assembly.Part part) {
    long piece = Pieces.covering(download.bytes().size(), part.offset(), part.end());
    Peer source = part.source();
    Offers.Offer offer = source == null ? null : download.offers().of(source);
    return (download.bytes().missingPieces() & piece) != 0
        && (offer == null || (offer.asked() & piece) == 0);
  }

  private boolean isSigner() {
    return swarm.node().settings().signingKey().isPresent();
  }

  private boolean isAnyoneChecking(long number) {
    return neighbours.extended().stream()
        .anyMatch(peer -> peer.checksSignatures() && peer.wants().includes(number));
  }

  private void signStored(long number) {
    CachedSegments.Entry entry = cache.get(number);
    if (entry != null && signing.add(number)) {
      cache.read(
          entry,
          data -> {
            signing.remove(number);
            if (data != null && cache.get(number) == entry) {
              sign(number, data);
            }
          });
    }
  }

  private void sign(long number, SegmentBytes data) {
    PrivateKey key = swarm.node().settings().signingKey().orElseThrow();
    long now = swarm.loop().now().toEpochMilli();
    keep(SignedDigests.sign(swarm.node().crypto(), key, streamName(), number, data, now));
  }

  private void keep(Frame.Signed signed) {
    if (known.size() > cache.count() + MOST_AHEAD) {
      known.keySet().removeIf(number -> !cache.has(number) && !interest.covers(number));
    }
    known.put(signed.number(), signed);
    for (ExtendedPeer peer : neighbours.extended()) {
      PeerWants.Entry entry = peer.wants().entry(signed.number());
      if (entry != null) {
        pass(peer, entry);
      }
    }
  }

  private boolean isOlderThan(Frame.Signed signed, long millis) {
    return swarm.isLive() && swarm.loop().now().toEpochMilli() - signed.signedAtMillis() > millis;
  }

  /** The same for signer and viewers, whichever dialect brought them together. */
  private String streamName() {
    return swarm.rendition().streamSwarmId(Dialect.V2_3).orElse(swarm.rendition().key());
  }
}
