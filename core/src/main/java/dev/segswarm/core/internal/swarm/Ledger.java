package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.transport.internal.wire.Frame;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** What one segswarm peer wants, and what it has been told of that. */
final class Ledger {
  /** One wanted segment. */
  static final class Entry {
    final long number;

    /** The pieces that we said we have. */
    long told;

    /** The pieces that it said it has. */
    long theirs;

    /** It knows that the segment is here or on its way. */
    boolean mentioned;

    /** When the signature that it is known to have was made, or -1. */
    long signedAt = -1;

    @Nullable Entry next;

    Entry(long number, @Nullable Entry next) {
      this.number = number;
      this.next = next;
    }
  }

  /** A chain in rising order, so that the segment being traded is nearly always the first. */
  @Nullable Entry first;

  /** There may be pieces that it lacks and has not heard of. */
  boolean hasNews;

  /** It was refused, and waits to hear that there is room. */
  boolean refused;

  /** It is among those who wait for an invitation. */
  boolean inLine;

  /** It is not told again before then. */
  long quietUntil;

  /** An invitation is out, and room is kept for it, until then. */
  long invitedUntil;

  /** The same, if the invitation follows a refusal, and so is all but sure to be taken up. */
  long readiedUntil;

  private long[] numbers = {};

  /** Where it will go on, while it has all that it wants. */
  private long resting = -1;

  private long aheadFrom;
  private int aheadCount;
  private long due = NEVER;

  /** Takes a new list of wants, and gives those of its numbers that are new. */
  List<Long> replace(Frame.Wants wants, long now) {
    List<Long> fresh = new ArrayList<>(2);
    long[] next = new long[wants.numbers().size()];
    for (int i = 0; i < next.length; i++) {
      next[i] = wants.numbers().get(i);
      if (!wants(next[i])) {
        fresh.add(next[i]);
      }
    }
    for (long n = wants.aheadFrom(); n < wants.aheadFrom() + wants.aheadCount(); n++) {
      if (!wants(n)) {
        fresh.add(n);
      }
    }
    resting = numbers.length > 0 ? numbers[numbers.length - 1] + 1 : resting;
    numbers = next;
    aheadFrom = wants.aheadFrom();
    aheadCount = wants.aheadCount();
    due = now + wants.dueMillis() * MILLI;
    while (first != null && !wants(first.number)) {
      first = first.next;
    }
    for (Entry entry = first; entry != null; entry = entry.next) {
      while (entry.next != null && !wants(entry.next.number)) {
        entry.next = entry.next.next;
      }
    }
    return fresh;
  }

  boolean wants(long number) {
    return (number >= aheadFrom && number - aheadFrom < aheadCount)
        || Arrays.binarySearch(numbers, number) >= 0;
  }

  /** All that it wants, the span ahead included. */
  List<Long> allWants() {
    return LongStream.concat(
            Arrays.stream(numbers), LongStream.range(aheadFrom, aheadFrom + aheadCount))
        .boxed()
        .toList();
  }

  /** The first sequence that it needs, or -1. */
  long position() {
    return numbers.length > 0 ? numbers[0] : aheadCount > 0 ? aheadFrom : resting;
  }

  /** When it needs that one. */
  long due() {
    return due;
  }

  @Nullable Entry find(long number) {
    Entry entry = first;
    while (entry != null && entry.number < number) {
      entry = entry.next;
    }
    return entry != null && entry.number == number ? entry : null;
  }

  /** The entry for a number, or null if the peer does not want it. */
  @Nullable Entry entry(long number) {
    Entry entry = find(number);
    if (entry != null || !wants(number)) {
      return entry;
    }
    if (first == null || first.number > number) {
      first = new Entry(number, first);
      return first;
    }
    Entry before = first;
    while (before.next != null && before.next.number < number) {
      before = before.next;
    }
    before.next = new Entry(number, before.next);
    return before.next;
  }

  void clear() {
    hasNews = false;
    numbers = new long[0];
    aheadCount = 0;
    first = null;
  }
}
