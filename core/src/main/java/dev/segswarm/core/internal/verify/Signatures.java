package dev.segswarm.core.internal.verify;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.core.internal.Crypto;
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
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Pieces;
import dev.segswarm.transport.internal.wire.WireException;
import java.nio.ByteBuffer;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Signs segments, or checks pieces against a signer's digests and passes those on. */
public final class Signatures implements Verifier {
  /** A live segment's signature counts for this long, so that one from an earlier run does not. */
  private static final long LIFE_MILLIS = 60_000;

  /** The signer renews one that is older than this when a peer needs it. */
  private static final long RENEW_MILLIS = 20_000;

  private static final int MOST_AHEAD = 2 * Frame.MAX_WANTS;

  /** What checking a signature counts for in its sender's limit on messages. */
  private static final int COST = 20;

  /** A valid signature, and the id of the neighbour that passed it on. */
  private record Known(Frame.Signed signed, String from) {}

  private final SwarmContext swarm;
  private final SignedContent content;
  private final CachedSegments cache;
  private final Neighbours neighbours;
  private final Interest interest;
  private final Verdicts verdicts;
  private final Map<Long, Known> known = new HashMap<>();
  private final Set<Long> signing = new HashSet<>();
  private long notBeforeMillis;

  /** What a signer calls its present run of the stream; 0 until it has signed. */
  private long run;

  Signatures(
      SwarmContext swarm,
      CachedSegments cache,
      Neighbours neighbours,
      Interest interest,
      Verdicts verdicts,
      SignedContent content) {
    this.content = content;
    this.swarm = swarm;
    this.cache = cache;
    this.neighbours = neighbours;
    this.interest = interest;
    this.verdicts = verdicts;
  }

  /** The digests also give the download's size. */
  @Override
  public boolean canCheck(Download download) {
    Known word = wordOn(download);
    Assembly bytes = download.bytes();
    if (word != null && !bytes.isSizeCertain() && download.transfers().isEmpty()) {
      if (content.isOurs(scopeOf(word, download))) {
        verdicts.onTrueSize(download, word.signed.size());
      } else if (bytes.received() == 0 && download.offers().asked() == 0) {
        bytes.resize(word.signed.size());
      }
    }
    return word != null && word.signed.size() == bytes.size();
  }

  @Override
  public long patience(Download download) {
    return download.bytes().heldPieces() == 0 ? NEVER : content.patience();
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
    Known word = wordOn(download);
    Assembly bytes = download.bytes();
    if (word == null || word.signed.size() != bytes.size()) {
      download.stopPeers();
      download.discard(part -> !part.isCleared());
      return;
    }
    SignedContent.Scope scope = scopeOf(word, download);
    for (long held = bytes.heldPieces(); held != 0; held &= (held - 1) & bytes.heldPieces()) {
      int index = Long.numberOfTrailingZeros(held);
      List<Assembly.Part> parts = List.copyOf(bytes.parts(index));
      ByteBuffer digest = PieceDigests.ofPiece(swarm.node().crypto(), Assembly.join(parts));
      if (!digest.equals(PieceDigests.at(word.signed.digests(), index))) {
        reject(download, parts, scope);
      } else if (content.isOurs(scope)) {
        bytes.clear(parts::contains);
      } else {
        content.test(scope, download, parts.get(parts.size() - 1));
        return;
      }
    }
  }

  public void onSigned(ExtendedPeer peer, Frame.Signed signed) throws WireException {

    PeerWants.Entry entry = peer.wants().entry(signed.number());
    if (entry != null) {
      entry.markSigned();
    }
    PublicKey key = swarm.trustedKey().orElse(null);
    if (key != null) {
      consider(peer, signed, key);
    }
  }

  private void consider(Peer peer, Frame.Signed signed, PublicKey key) throws WireException {
    Known current = known.get(signed.number());
    boolean needed = current == null || isOlderThan(current.signed, LIFE_MILLIS);
    if (!needed || !interest.covers(signed.number())) {
      return;
    }
    if (isOlderThan(signed, LIFE_MILLIS) || signed.signedAtMillis() < notBeforeMillis) {
      return;
    }
    peer.count(COST);
    if (!SignedDigests.verify(
        swarm.node().crypto(), key, SignedDigests.streamName(swarm.rendition()), signed)) {
      verdicts.ban(peer, "digests that the trusted key did not sign");
      return;
    }
    keep(new Known(signed, peer.id()));
    interest.onHeardOf(signed.number());
    swarm.wake();
  }

  /** Gives a peer the signature for a segment that it wants, if it checks them and lacks this. */
  public void pass(ExtendedPeer peer, PeerWants.Entry entry) {
    if (!peer.checksSignatures() || !swarm.gives()) {
      return;
    }
    Known word = known.get(entry.number());
    if (isSigner() && (word == null || isOlderThan(word.signed, RENEW_MILLIS))) {
      signStored(entry.number());
    } else if (word != null && !entry.hasPieces() && entry.markSigned()) {
      peer.say(word.signed);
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
      sign(download.number(), data, download.segment().contentTag());
    }
  }

  /** Another key is trusted from now on. */
  public void forgetAll() {
    known.clear();
  }

  void restart() {
    content.restart();
    run = 0;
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
              sign(number, data, entry.contentTag());
            }
          });
    }
  }

  private void sign(long number, SegmentBytes data, long contentTag) {
    Crypto crypto = swarm.node().crypto();
    PrivateKey key = swarm.node().settings().signingKey().orElseThrow();
    long now = swarm.loop().now().toEpochMilli();
    String stream = SignedDigests.streamName(swarm.rendition());
    run = run == 0 ? swarm.node().random().nextLong() >>> 12 | 1 : run;
    Frame.Signed signed = SignedDigests.sign(crypto, key, stream, number, data, now);
    keep(new Known(SignedDigests.bind(crypto, key, signed, run, contentTag), ""));
  }

  /** The signature for a download, unless it has turned out to be for other content. */
  private @Nullable Known wordOn(Download download) {
    Known word = known.get(download.number());
    if (word != null && content.isForeign(scopeOf(word, download))) {
      known.remove(download.number());
      return null;
    }
    return word;
  }

  private static SignedContent.Scope scopeOf(Known word, Download download) {
    return SignedContent.Scope.of(word.signed, word.from, download);
  }

  /** While the signature may be for other content, the piece's author may be right. */
  private void reject(Download download, List<Assembly.Part> parts, SignedContent.Scope scope) {
    download.discard(part -> part.source() != null && parts.contains(part));
    List<Peer> authors = Assembly.sourcesOf(parts);
    if (authors.size() == 1) {
      Peer author = authors.get(0);
      String what = "a piece that does not match its signed digest";
      download.offers().exclude(author);
      content.whenOurs(scope, () -> verdicts.convict(author, download, what));
    }
  }

  private void keep(Known word) {
    Frame.Signed signed = word.signed;
    if (known.size() > cache.count() + MOST_AHEAD) {
      known.keySet().removeIf(number -> !cache.has(number) && !interest.covers(number));
    }
    known.put(signed.number(), word);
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
}
