package dev.segswarm.core.internal.download;

import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Pieces;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A segment's bytes while they arrive, from any number of sources. Each piece fills from its start.
 * Bytes are <em>cleared</em> once they may be played and passed on.
 */
public final class Assembly {
  /** Bytes within one piece, from one peer, or from the origin if the source is null. */
  public static final class Part {
    private final int offset;
    private final SegmentBytes bytes;
    private final @Nullable Peer source;
    private boolean cleared;

    private Part(int offset, SegmentBytes bytes, @Nullable Peer source, boolean cleared) {
      this.offset = offset;
      this.bytes = bytes;
      this.source = source;
      this.cleared = cleared;
    }

    public int offset() {
      return offset;
    }

    public SegmentBytes bytes() {
      return bytes;
    }

    public @Nullable Peer source() {
      return source;
    }

    public boolean isCleared() {
      return cleared;
    }

    public int end() {
      return offset + bytes.size();
    }

    /** How many bytes this has in common with other bytes, or -1 if they differ there. */
    public int agreement(int otherOffset, SegmentBytes other) {
      int from = Math.max(offset, otherOffset);
      int to = Math.min(end(), otherOffset + other.size());
      if (from >= to) {
        return 0;
      }
      SegmentBytes theirs = other.slice(from - otherOffset, to - otherOffset);
      return bytes.slice(from - offset, to - offset).equals(theirs) ? to - from : -1;
    }
  }

  /** Parts that together are no longer than this are kept as one. */
  private static final int CRUMB = 512;

  /** While the size is unknown there is one piece without an end. */
  private int size = -1;

  private int pieceSize = Integer.MAX_VALUE;
  private List<List<Part>> pieces = List.of(new ArrayList<>(0));
  private long full;
  private long held;
  private long matched;
  private int received;
  private int fromPeers;
  private boolean sizeIsCertain;

  /** The segment's size, or -1. */
  public int size() {
    return size;
  }

  /** Whether the origin or a signer gave the size, and not just a peer. */
  public boolean isSizeCertain() {
    return sizeIsCertain;
  }

  public void confirmSize() {
    sizeIsCertain = true;
  }

  public int received() {
    return received;
  }

  public int fromPeers() {
    return fromPeers;
  }

  public long missingPieces() {
    return (size < 0 ? Pieces.WHOLE : Pieces.all(size)) & ~full;
  }

  public long clearedPieces() {
    return full & ~held;
  }

  /** The pieces that are full, and still have bytes to be cleared. */
  public long heldPieces() {
    return full & held;
  }

  /** Whether any bytes wait to be cleared. */
  public boolean hasHeldBytes() {
    return held != 0;
  }

  /** The full pieces that have matched a receipt. */
  public long matchedPieces() {
    return matched;
  }

  /** Whether all of the segment has. */
  public boolean isMatched() {
    return matched != 0 && matched == Pieces.all(size);
  }

  public void markMatched(int index) {
    matched |= 1L << index;
  }

  public void forgetMatches() {
    matched = 0;
  }

  public boolean isFull() {
    return received == size;
  }

  /** Sets or changes the size, or with -1 forgets it. Bytes that no longer fit are dropped. */
  public void resize(int newSize) {
    List<Part> kept = parts();
    size = newSize;
    sizeIsCertain = false;
    pieceSize = size < 0 ? Integer.MAX_VALUE : Pieces.size(size);
    int count = size < 0 ? 1 : Pieces.count(size);
    pieces = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      pieces.add(new ArrayList<>(1));
    }
    full = 0;
    held = 0;
    matched = 0;
    received = 0;
    fromPeers = 0;
    kept.forEach(part -> add(part.offset, part.bytes, part.source, part.cleared));
  }

  /** Keeps those of the bytes that continue a piece. */
  void add(int offset, SegmentBytes data, @Nullable Peer source, boolean isCleared) {
    int end = size < 0 ? offset + data.size() : Math.min(size, offset + data.size());
    for (int index = offset / pieceSize; index < pieces.size() && start(index) < end; index++) {
      int from = filledTo(index);
      int to = Math.min(end, start(index + 1));
      if (offset <= from && from < to) {
        SegmentBytes fresh = data.slice(from - offset, to - offset);
        // A slice keeps its whole message alive, so a small one is copied out.
        boolean wasteful = source != null && fresh.size() < data.size() / 4;
        append(
            pieces.get(index),
            new Part(
                from, wasteful ? SegmentBytes.wrap(fresh.toArray()) : fresh, source, isCleared));
        received += to - from;
        fromPeers += source == null ? 0 : to - from;
        review(index);
      }
    }
  }

  /** The offset of the first byte that a piece lacks. */
  public int filledTo(int index) {
    List<Part> parts = pieces.get(index);
    return parts.isEmpty() ? start(index) : parts.get(parts.size() - 1).end();
  }

  public List<Part> parts(int index) {
    return pieces.get(index);
  }

  /** All parts, in order. */
  public List<Part> parts() {
    List<Part> all = new ArrayList<>(pieces.size());
    pieces.forEach(all::addAll);
    return all;
  }

  /** Holds a part again, so that it is checked before the segment counts as whole. */
  public void hold(Part part) {
    part.cleared = false;
    review(part.offset / pieceSize);
  }

  public void clear(Predicate<Part> which) {
    for (int index = 0; index < pieces.size(); index++) {
      for (Part part : pieces.get(index)) {
        part.cleared = part.cleared || which.test(part);
      }
      review(index);
    }
  }

  /**
   * Drops parts, each with the rest of its piece.
   *
   * @return the lowest offset dropped, or the largest int if none was
   */
  public int drop(Predicate<Part> which) {
    int lowest = Integer.MAX_VALUE;
    for (int index = 0; index < pieces.size(); index++) {
      List<Part> parts = pieces.get(index);
      int keep = 0;
      while (keep < parts.size() && !which.test(parts.get(keep))) {
        keep++;
      }
      while (parts.size() > keep) {
        Part part = parts.remove(parts.size() - 1);
        received -= part.bytes.size();
        fromPeers -= part.source == null ? 0 : part.bytes.size();
        lowest = Math.min(lowest, part.offset);
      }
      review(index);
    }
    return lowest;
  }

  /** The cleared bytes from an offset up to a limit, or up to the first that is not cleared. */
  public SegmentBytes cleared(int from, int limit) {
    List<SegmentBytes> run = new ArrayList<>(2);
    int at = from;
    for (int index = from / pieceSize; index < pieces.size() && at < limit; index++) {
      for (Part part : pieces.get(index)) {
        if (part.cleared && part.offset <= at && at < Math.min(limit, part.end())) {
          int to = Math.min(limit, part.end());
          run.add(part.bytes.slice(at - part.offset, to - part.offset));
          at = to;
        }
      }
      if (at < start(index + 1)) {
        break;
      }
    }
    return run.isEmpty() ? SegmentBytes.empty() : SegmentBytes.concat(run);
  }

  /** The bytes of some parts, cleared or not. */
  public static SegmentBytes join(List<Part> parts) {
    List<SegmentBytes> run = new ArrayList<>(parts.size());
    parts.forEach(part -> run.add(part.bytes));
    return SegmentBytes.concat(run);
  }

  /** The peers that sent some parts, each once. */
  public static List<Peer> sourcesOf(List<Part> parts) {
    List<Peer> sources = new ArrayList<>();
    for (Part part : parts) {
      if (part.source != null && !sources.contains(part.source)) {
        sources.add(part.source);
      }
    }
    return sources;
  }

  /** The peer that sent the most, if any did. */
  public @Nullable Peer mainPeer() {
    List<Part> parts = parts();
    Peer best = null;
    int most = 0;
    for (Peer peer : sourcesOf(parts)) {
      int sent = 0;
      for (Part part : parts) {
        sent += part.source == peer ? part.bytes.size() : 0;
      }
      best = sent > most ? peer : best;
      most = Math.max(most, sent);
    }
    return best;
  }

  /** Crumbs are joined, since each part costs more memory than a few bytes. */
  private static void append(List<Part> parts, Part next) {
    Part last = parts.isEmpty() ? null : parts.get(parts.size() - 1);
    if (last != null
        && last.source == next.source
        && last.bytes.size() + next.bytes.size() <= CRUMB
        && last.cleared == next.cleared) {
      byte[] both = SegmentBytes.concat(List.of(last.bytes, next.bytes)).toArray();

      parts.set(
          parts.size() - 1,
          new Part(last.offset, SegmentBytes.wrap(both), last.source, last.cleared));
    } else {
      parts.add(next);
    }
  }

  private int start(int index) {
    return (int) Math.min((long) index * pieceSize, size < 0 ? Integer.MAX_VALUE : size);
  }

  private void review(int index) {
    long bit = 1L << index;
    boolean isFull = size >= 0 && filledTo(index) == start(index + 1);
    boolean isHeld = false;
    for (int i = 0; fromPeers > 0 && !isHeld && i < pieces.get(index).size(); i++) {
      isHeld = !pieces.get(index).get(i).cleared;
    }
    full = isFull ? full | bit : full & ~bit;
    matched &= full;
    held = isHeld ? held | bit : held & ~bit;
  }
}
