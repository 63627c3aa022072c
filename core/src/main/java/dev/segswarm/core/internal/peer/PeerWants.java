package dev.segswarm.core.internal.peer;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.transport.internal.wire.Frame;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** What one segswarm peer wants, and what each side has said of those segments. */
public final class PeerWants {
  /** One wanted segment. */
  public static final class Entry {
    private final long number;

    /** The pieces that it was told of. */
    private long told;

    /** The pieces that it said it has. */
    private long theirs;

    private boolean mentioned;
    private boolean signed;
    private @Nullable Entry next;

    private Entry(long number, @Nullable Entry next) {
      this.number = number;
      this.next = next;
    }

    public long number() {
      return number;
    }

    /** The entry with the next higher number. */
    public @Nullable Entry next() {
      return next;
    }

    /** Whether it knows that the segment is here or on its way. */
    public boolean isMentioned() {
      return mentioned;
    }

    /** Whether it has said that it has any of the segment. */
    public boolean hasPieces() {
      return theirs != 0;
    }

    /** Whether it lacks some of these pieces and has not heard of them. */
    public boolean isNews(long pieces) {
      return (pieces & ~told & ~theirs) != 0;
    }

    public void onTold(long pieces) {
      mentioned = true;
      told = pieces;
    }

    public void onWithdrawn() {
      mentioned = false;
      told = 0;
    }

    /** Notes that it has the segment's signature, and tells whether that is new. */
    public boolean markSigned() {
      boolean fresh = !signed;
      signed = true;
      return fresh;
    }
  }

  /** A chain in rising order, so that the segment being traded is nearly always the first. */
  private @Nullable Entry first;

  private long[] numbers = {};

  /** Where it will go on, while it has all that it wants. */
  private long resting = -1;

  private long aheadFrom;
  private int aheadCount;
  private long due = NEVER;
  private boolean hasNews;

  /** Takes a new list of wants, and gives those of its numbers that are new. */
  public List<Long> replace(Frame.Wants wants, long now) {
    List<Long> fresh = new ArrayList<>(2);
    long[] next = new long[wants.numbers().size()];
    for (int i = 0; i < next.length; i++) {
      next[i] = wants.numbers().get(i);
      if (!includes(next[i])) {
        fresh.add(next[i]);
      }
    }
    for (long n = wants.aheadFrom(); n < wants.aheadFrom() + wants.aheadCount(); n++) {
      if (!includes(n)) {
        fresh.add(n);
      }
    }
    resting = numbers.length > 0 ? numbers[numbers.length - 1] + 1 : resting;
    numbers = next;
    aheadFrom = wants.aheadFrom();
    aheadCount = wants.aheadCount();
    due = now + wants.dueMillis() * MILLI;
    while (first != null && !includes(first.number)) {
      first = first.next;
    }
    for (Entry entry = first; entry != null; entry = entry.next) {
      while (entry.next != null && !includes(entry.next.number)) {
        entry.next = entry.next.next;
      }
    }
    return fresh;
  }

  public boolean includes(long number) {
    return (number >= aheadFrom && number - aheadFrom < aheadCount)
        || Arrays.binarySearch(numbers, number) >= 0;
  }

  /** Forgets what it was told, and gives all that it wants, the span ahead included. */
  public List<Long> startOver() {
    first = null;
    List<Long> all = new ArrayList<>();
    Arrays.stream(numbers).forEach(all::add);
    LongStream.range(aheadFrom, aheadFrom + aheadCount).forEach(all::add);
    return all;
  }

  /** When it needs the first of its segments. */
  public long due() {
    return due;
  }

  /** Whether there may be pieces that it lacks and has not heard of. */
  public boolean hasNews() {
    return hasNews;
  }

  /** Notes that some pieces are here, and tells whether they are its first news. */
  public boolean addNews(long number, long pieces) {
    Entry entry = hasNews ? null : entry(number);
    boolean fresh = entry != null && entry.isNews(pieces);
    hasNews |= fresh;
    return fresh;
  }

  /** Counts the news as told, and gives the first entry, from which the others follow. */
  public @Nullable Entry takeNews() {
    hasNews = false;
    return first;
  }

  /** The entry for a number, or null if the peer does not want it. */
  public @Nullable Entry entry(long number) {
    Entry before = null;
    Entry entry = first;
    while (entry != null && entry.number < number) {
      before = entry;
      entry = entry.next;
    }
    if (entry != null && entry.number == number) {
      return entry;
    }
    if (!includes(number)) {
      return null;
    }
    Entry fresh = new Entry(number, entry);
    if (before == null) {
      first = fresh;
    } else {
      before.next = fresh;
    }
    return fresh;
  }

  /** The first sequence that it needs, or -1. */
  long position() {
    return numbers.length > 0 ? numbers[0] : aheadCount > 0 ? aheadFrom : resting;
  }

  void onHave(long number, long pieces) {
    Entry entry = entry(number);
    if (entry != null) {
      entry.theirs = pieces;
    }
  }

  void clear() {
    hasNews = false;
    numbers = new long[0];
    aheadCount = 0;
    first = null;
  }
}
