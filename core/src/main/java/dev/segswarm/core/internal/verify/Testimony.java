package dev.segswarm.core.internal.verify;

import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Pieces;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What neighbours have stated of one segment's bytes, and what the origin has shown of them. */
final class Testimony {
  /**
   * A neighbour's word that all it sends from now on matches a receipt.
   *
   * @param excused the pieces that it had been asked for before, and may have sent unchecked
   */
  record Statement(Frame.Receipt receipt, long excused) {
    /** Whether a piece that it sent shows it to have lied. */
    boolean isBrokenBy(int size, int piece, ByteBuffer digest) {
      return size == receipt.size()
          && (excused & 1L << piece) == 0
          && !PieceDigests.at(receipt.digests(), piece).equals(digest);
    }
  }

  /** A few false receipts for one segment say all that there is to say. */
  private static final int MOST_EXPOSED = 8;

  private final long number;
  private final Map<Peer, Statement> statements = new IdentityHashMap<>();

  /** Those whose receipt is not the believed one, and has not been shown to be false. */
  private final List<Peer> dissenters = new ArrayList<>(0);

  private final List<ExtendedPeer> told = new ArrayList<>();
  private final List<ByteBuffer> exposed = new ArrayList<>(0);
  private final Map<Integer, ByteBuffer> trueDigests = new HashMap<>(0);
  private long trueSize = -1;
  private @Nullable Download download;
  private Frame.@Nullable Receipt believed;
  private long believedAt = NEVER;

  private long usedAt;
  private @Nullable Cancellable audit;
  private boolean signing;

  Testimony(long number, long now) {
    this.number = number;
    this.usedAt = now;
  }

  long number() {
    return number;
  }

  /** The segment's download, also for a while after it has ended. */
  @Nullable Download download() {
    return download;
  }

  void attach(@Nullable Download running) {
    download = running;
  }

  long usedAt() {
    return usedAt;
  }

  void onUsed(long now) {
    usedAt = now;
  }

  /** The receipt that this node checks pieces by, and stands behind. */
  Frame.@Nullable Receipt believed() {
    return believed;
  }

  long believedAt() {
    return believedAt;
  }

  /** Whether a request to the origin is about to settle a doubt. */
  boolean isAuditing() {
    return audit != null;
  }

  void setAudit(@Nullable Cancellable request) {
    audit = request;
  }

  /** Whether this node's own receipt is being signed. */
  boolean isSigning() {
    return signing;
  }

  void setSigning(boolean now) {
    signing = now;
  }

  /** Ends its request to the origin, and lets go of the segment's bytes. */
  void close() {
    if (audit != null) {
      audit.cancel();
      audit = null;
    }
    download = null;
  }

  boolean dissents(Peer peer) {
    return dissenters.contains(peer);
  }

  /** Whether a peer that watches the same stream stands behind another receipt. */
  boolean isDisputed(Download running) {
    for (Peer peer : dissenters) {
      if (believed != null && peer.trust().isSame(running.partFor(peer))) {
        return true;
      }
    }
    return false;
  }

  /** Notes that neighbours are told of a false receipt, and tells whether that is new. */
  boolean markExposed(Frame.Receipt receipt) {
    return exposed.size() < MOST_EXPOSED
        && !exposed.contains(receipt.digests())
        && exposed.add(receipt.digests());
  }

  /** Gives the peers that have this node's word on the segment, and forgets them. */
  List<ExtendedPeer> takeTold() {
    List<ExtendedPeer> all = new ArrayList<>(told);
    told.clear();
    return all;
  }

  @Nullable Statement statementOf(Peer peer) {
    return statements.get(peer);
  }

  List<Peer> dissenters() {
    return dissenters.isEmpty() ? List.of() : new ArrayList<>(dissenters);
  }

  /** To say the same again excuses nothing more. */
  void onStatement(Peer peer, Frame.Receipt receipt, long askedBefore) {
    Statement last = statements.get(peer);
    if (last == null || PieceDigests.firstDifference(last.receipt, receipt) >= 0) {
      statements.put(peer, new Statement(receipt, askedBefore));
      dissenters.remove(peer);
      if (believed == null || PieceDigests.firstDifference(believed, receipt) >= 0) {
        dissenters.add(peer);
      }
    }
  }

  void retract(Peer peer) {
    statements.remove(peer);
    dissenters.remove(peer);
  }

  /** A dissenter's receipt needs no further look. */
  void dismiss(Peer peer) {
    dissenters.remove(peer);
  }

  /** Goes by another receipt, or by none, from now on. */
  void believe(Frame.@Nullable Receipt receipt, long now) {
    believed = receipt;
    believedAt = receipt == null ? believedAt : now;

    told.clear();
    dissenters.removeIf(
        peer -> {
          Statement statement = statements.get(peer);
          return receipt != null
              && statement != null
              && PieceDigests.firstDifference(receipt, statement.receipt) < 0;
        });
  }

  /** Notes that a peer is sent the believed receipt, and tells whether that is new. */
  boolean markTold(ExtendedPeer peer) {
    return !told.contains(peer) && told.add(peer);
  }

  boolean knows(int piece) {
    return trueDigests.containsKey(piece);
  }

  /** Notes what the origin has sent. The size is -1 if it did not say. */
  void onTruth(long size, int piece, ByteBuffer digest) {
    trueSize = size >= 0 ? size : trueSize;
    trueDigests.put(piece, digest);
  }

  /** A piece at which the origin has shown a receipt to be false, or -1. */
  int refutation(Frame.Receipt receipt) {
    if (trueSize >= 0 && trueSize != receipt.size()) {
      return 0;
    }
    for (Map.Entry<Integer, ByteBuffer> known : trueDigests.entrySet()) {
      int piece = known.getKey();
      if (piece >= Pieces.count(receipt.size())
          || !PieceDigests.at(receipt.digests(), piece).equals(known.getValue())) {
        return Math.min(piece, Pieces.count(receipt.size()) - 1);
      }
    }
    return -1;
  }
}
