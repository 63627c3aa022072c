package dev.segswarm.manifest.internal.hls;

import dev.segswarm.common.internal.Dates;
import dev.segswarm.manifest.internal.model.Key;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.manifest.internal.text.Values;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A media playlist's segments as columns of numbers. It changes only while it is parsed. */
final class SegmentTable extends SegmentList {
  /** What tags have set for the segments that follow them. Its URLs are as written. */
  record State(@Nullable Resource init, List<Key> initKeys, List<Key> keys, long discontinuities) {}

  /** The last {@code EXT-X-PROGRAM-DATE-TIME}: its value's place, and the time that it dates. */
  record DateTag(int start, int end, long micros) {}

  /** A part of low-latency HLS. Its times count from the playlist's first segment. */
  record Part(
      int segment,
      int index,
      Resource written,
      long startMicros,
      long micros,
      boolean gap,
      State state,
      @Nullable DateTag date) {}

  private final Source source;
  private int[] uriStarts;
  private int[] uriEnds;
  private long[] endMicros;
  private final Column<State> states = new Column<>();
  private final Column<DateTag> dates = new Column<>();
  private final Column<Span> ranges = new Column<>();
  private final BitSet gaps = new BitSet();
  private int size;
  private int uriCharacters;

  long firstNumber;
  long firstDiscontinuity;

  /** Whether the playlist gives that number, as one that drops discontinuities is meant to. */
  boolean countsDiscontinuities;

  /** Where the first segment starts on the timeline that goes on across refreshes. */
  long originMicros;

  SegmentTable(Source source, int capacity) {
    this.source = source;
    uriStarts = new int[capacity];
    uriEnds = new int[capacity];
    endMicros = new long[capacity];
  }

  void add(
      Lines uri,
      long micros,
      @Nullable Span range,
      boolean gap,
      State state,
      @Nullable DateTag date) {
    if (size == uriStarts.length) {
      int capacity = size + size / 2 + 16;
      uriStarts = Arrays.copyOf(uriStarts, capacity);
      uriEnds = Arrays.copyOf(uriEnds, capacity);
      endMicros = Arrays.copyOf(endMicros, capacity);
    }
    uriStarts[size] = uri.start();
    uriEnds[size] = uri.end();
    uriCharacters += uri.end() - uri.start();
    endMicros[size] = startMicros(size) + micros;
    states.set(size, state);
    dates.set(size, date);
    ranges.set(size, range);
    if (gap) {
      gaps.set(size);
    }
    size++;
  }

  /** From the first segment's start; an index of {@link #size} gives the end of the last. */
  long startMicros(int index) {
    return index == 0 ? 0 : endMicros[index - 1];
  }

  @Override
  public int size() {
    return size;
  }

  /** The length of all segments' URIs as written. */
  int uriCharacters() {
    return uriCharacters;
  }

  @Override
  public MediaSegment get(int index) {
    Objects.checkIndex(index, size);
    long start = startMicros(index);
    return segment(
        firstNumber + index,
        Resource.of(source.resolve(uriStarts[index], uriEnds[index]), ranges.get(index)),
        start,
        endMicros[index] - start,
        gaps.get(index),
        Objects.requireNonNull(states.get(index)),
        dates.get(index));
  }

  @Override
  public int indexOfNumber(long number) {
    return number >= firstNumber && number - firstNumber < size ? (int) (number - firstNumber) : -1;
  }

  @Override
  public int indexAt(Duration time) {
    return lastWhere(i -> Values.micros(originMicros + endMicros[i]).compareTo(time) <= 0) + 1;
  }

  @Override
  public boolean isWrittenLike(int index, SegmentList other, int otherIndex) {
    if (!(other instanceof SegmentTable that) || !source.resolvesLike(that.source)) {
      return false;
    }
    int length = uriEnds[index] - uriStarts[index];
    State state = Objects.requireNonNull(states.get(index));
    State theirs = Objects.requireNonNull(that.states.get(otherIndex));
    return length == that.uriEnds[otherIndex] - that.uriStarts[otherIndex]
        && source.text.regionMatches(
            uriStarts[index], that.source.text, that.uriStarts[otherIndex], length)
        && endMicros[index] - startMicros(index)
            == that.endMicros[otherIndex] - that.startMicros(otherIndex)
        && Objects.equals(ranges.get(index), that.ranges.get(otherIndex))
        && Objects.equals(state.init(), theirs.init())
        && state.keys().equals(theirs.keys());
  }

  /** Parts as a list of their own, on this table's timeline. */
  SegmentList listOf(List<Part> parts) {
    return new SegmentList() {
      @Override
      public MediaSegment get(int index) {
        Part part = parts.get(index);
        long number = MediaSegment.partNumber(firstNumber + part.segment, part.index);
        Resource resource = resolved(part.written);
        return segment(
            number, resource, part.startMicros, part.micros, part.gap, part.state, part.date);
      }

      @Override
      public int size() {
        return parts.size();
      }
    };
  }

  void rewrite(Rewriter rewriter) {
    for (int i = 0; i < size; i++) {
      rewriter.segment(uriStarts[i], uriEnds[i], ranges.get(i), firstNumber + i);
    }
  }

  private MediaSegment segment(
      long number,
      Resource resource,
      long start,
      long micros,
      boolean gap,
      State state,
      @Nullable DateTag date) {
    return new MediaSegment(
        number,
        resource,
        Values.micros(originMicros + start),
        Values.micros(micros),
        gap,
        firstDiscontinuity + state.discontinuities,
        state.init == null ? null : resolved(state.init),
        resolved(state.initKeys),
        resolved(state.keys),
        date == null ? null : dateTime(date, start),
        null);
  }

  private List<Key> resolved(List<Key> keys) {
    return keys.isEmpty()
        ? keys
        : keys.stream()
            .map(key -> new Key(key.method(), source.resolve(key.url()), iv(key), key.format()))
            .toList();
  }

  private @Nullable String iv(Key key) {
    String iv = key.iv();
    return iv == null ? null : source.variables.fill(iv);
  }

  private Resource resolved(Resource written) {
    return Resource.of(source.resolve(written.url()), written.range());
  }

  private @Nullable Instant dateTime(DateTag date, long start) {
    Instant tagged = Dates.iso(source.text.substring(date.start, date.end));
    return tagged == null ? null : tagged.plus(Values.micros(start - date.micros));
  }
}
