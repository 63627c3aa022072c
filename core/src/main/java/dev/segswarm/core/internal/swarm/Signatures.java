package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.MILLI;

import dev.segswarm.core.internal.trust.SignedDigests;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.WireException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Signs segments, or checks pieces against a signer's digests and passes those on. */
final class Signatures {
  /** A live segment's signature counts for this long, so that one from an earlier run does not. */
  private static final long LIFE_MILLIS = 60_000;

  /** The signer renews one that is older than this when a peer needs it. */
  private static final long RENEW_MILLIS = 20_000;

  private static final int MOST_AHEAD = 2 * Frame.MAX_WANTS;

  private final Swarm swarm;
  private final Map<Long, Frame.Signed> known = new HashMap<>();
  private final Set<Long> signing = new HashSet<>();
  private long notBeforeMillis;

  Signatures(Swarm swarm) {
    this.swarm = swarm;
  }

  /** Whether there are digests to check a download by. They also settle its size. */
  boolean applyTo(Download download) {
    Frame.Signed signed = known.get(download.number);
    if (signed == null) {
      return false;
    }
    if (!download.sizeIsCertain && download.transfers.isEmpty()) {
      swarm.checks.onTrueSize(download, signed.size());
    }
    return signed.size() == download.bytes.size();
  }

  /** Clears each full piece that matches its digest, and bans the author of any other. */
  void verify(Download download) {
    Frame.Signed signed = known.get(download.number);
    Assembly bytes = download.bytes;
    if (signed == null || signed.size() != bytes.size()) {
      swarm.delivery.discard(download, part -> !part.cleared);
      return;
    }
    for (long held = bytes.heldPieces(); held != 0; held = bytes.heldPieces()) {
      int index = Long.numberOfTrailingZeros(held);
      List<Assembly.Part> parts = List.copyOf(bytes.parts(index));
      if (SignedDigests.matches(swarm.node.crypto, signed, index, Assembly.join(parts))) {
        bytes.clear(parts::contains);
        continue;
      }
      swarm.delivery.discard(download, part -> part.source != null && parts.contains(part));
      List<Peer> authors = Checks.sourcesOf(parts);
      if (authors.size() == 1) {
        swarm.checks.blame(
            authors.get(0), download, "a piece that does not match its signed digest");
      }
    }
  }

  void onSigned(ExtendedPeer peer, Frame.Signed signed) throws WireException {
    PublicKey key = swarm.node.settings().trustedKey().orElse(null);
    Ledger.Entry entry = peer.ledger.entry(signed.number());
    if (entry != null) {
      entry.signedAt = signed.signedAtMillis();
    }
    Frame.Signed current = known.get(signed.number());
    boolean needed = current == null || isStale(current, LIFE_MILLIS);
    if (key == null || !needed || !swarm.interest.covers(signed.number())) {
      return;
    }
    if (isStale(signed, LIFE_MILLIS) || signed.signedAtMillis() < notBeforeMillis) {
      return;
    }
    peer.count(20);
    if (!SignedDigests.verify(swarm.node.crypto, key, streamName(), signed)) {
      swarm.checks.ban(peer, "digests that the trusted key did not sign");
      return;
    }
    keep(signed);
    swarm.interest.onHeardOf(signed.number());
    swarm.wake();
  }

  /** Gives a peer the signature for a segment that it wants, if it checks them and lacks this. */
  void pass(ExtendedPeer peer, Ledger.Entry entry) {
    if (peer.status == null || !peer.status.checksSignatures() || !swarm.gives()) {
      return;
    }
    Frame.Signed signed = known.get(entry.number);
    if (isSigner() && (signed == null || isStale(signed, RENEW_MILLIS))) {
      signStored(entry.number);
    } else if (signed != null && entry.signedAt < 0 && entry.theirs == 0) {
      entry.signedAt = signed.signedAtMillis();
      peer.say(signed);
    }
  }

  void onFinished(Download download, SegmentBytes data) {
    if (isSigner() && download.bytes.fromPeers() == 0 && isAnyoneChecking(download.number)) {
      sign(download.number, data);
    }
  }

  boolean has(long number) {
    return known.containsKey(number);
  }

  void onLost(long number) {
    known.remove(number);
  }

  void restart() {
    known.clear();
    // The signer saw the restart at about the same time as we did.
    notBeforeMillis = swarm.loop.now().toEpochMilli() - 2 * swarm.segmentNanos() / MILLI;
  }

  private boolean isSigner() {
    return swarm.node.settings().signingKey().isPresent();
  }

  private boolean isAnyoneChecking(long number) {
    return swarm.neighbours.extended().stream()
        .anyMatch(p -> p.status != null && p.status.checksSignatures() && p.ledger.wants(number));
  }

  private void signStored(long number) {
    Shelf.Held held = swarm.shelf.get(number);
    if (held != null && signing.add(number)) {
      swarm.shelf.read(
          held,
          data -> {
            signing.remove(number);
            if (data != null && swarm.shelf.get(number) == held) {
              sign(number, data);
            }
          });
    }
  }

  private void sign(long number, SegmentBytes data) {
    PrivateKey key = swarm.node.settings().signingKey().orElseThrow();
    long now = swarm.loop.now().toEpochMilli();
    keep(SignedDigests.sign(swarm.node.crypto, key, streamName(), number, data, now));
  }

  private void keep(Frame.Signed signed) {
    if (known.size() > swarm.shelf.count() + MOST_AHEAD) {
      known.keySet().removeIf(number -> !swarm.shelf.has(number) && !swarm.interest.covers(number));
    }
    known.put(signed.number(), signed);
    for (ExtendedPeer peer : swarm.neighbours.extended()) {
      Ledger.Entry entry = peer.ledger.entry(signed.number());
      if (entry != null) {
        pass(peer, entry);
      }
    }
  }

  private boolean isStale(Frame.Signed signed, long lifeMillis) {
    return swarm.isLive() && swarm.loop.now().toEpochMilli() - signed.signedAtMillis() > lifeMillis;
  }

  /** The same for signer and viewers, whichever dialect brought them together. */
  private String streamName() {
    return swarm.rendition.streamSwarmId(Dialect.V2_3).orElse(swarm.rendition.key());
  }
}
