package dev.segswarm.demo.internal.media;

import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.player.MediaTrack;
import dev.segswarm.player.StreamEvent;
import dev.segswarm.player.StreamSegment;
import dev.segswarm.player.SwarmStream;
import dev.segswarm.storage.SegmentBytes;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Watches a broadcast through the player adapter: it fetches segments in turn into a buffer, checks
 * every byte, and stalls when the buffer runs dry. Its figures may be read from any thread.
 */
public final class Player {
  private static final long RETRY = SECOND / 2;

  /**
   * What a player has been through. Times are in nanoseconds.
   *
   * @param startup the time to the first picture, or -1 before it
   * @param latency the distance from the live edge, or -1 while that has no meaning
   */
  public record Figures(
      long played,
      long stalled,
      int stalls,
      long bytes,
      int segments,
      int wrongSegments,
      long startup,
      long latency,
      boolean finished) {}

  private enum State {
    STARTING,
    PLAYING,
    STALLED,
    FINISHED
  }

  private final SwarmNode node;
  private final EventLoop loop;
  private final String url;
  private final Broadcast broadcast;
  private final StreamContent programme;
  private final PlayerSettings habits;
  private final Alarm alarm;
  private final long openedAt;
  private LongConsumer onSegment = index -> {};
  private @Nullable SwarmStream stream;
  private @Nullable MediaTrack track;
  private @Nullable StreamSegment last;
  private @Nullable StreamSegment upcoming;
  private @Nullable CompletableFuture<SegmentBytes> reading;
  private State state = State.STARTING;
  private long position;
  private long bufferedTo;
  private long advancedAt;
  private long retryAt;
  private long knownTo = NEVER;
  private long pollAt;
  private long clockOffset;
  private long played;
  private long stalled;
  private long startup = -1;
  private long bytes;
  private int stalls;
  private int segments;
  private int wrongSegments;

  public Player(SwarmNode node, String url, Broadcast broadcast, PlayerSettings habits) {
    this.node = node;
    this.loop = node.unwrap(Engine.class).loop();
    this.url = url;
    this.broadcast = broadcast;
    this.programme = broadcast.programme();
    this.habits = habits;
    this.alarm = new Alarm(loop, this::step);
    this.openedAt = loop.nanoTime();
  }

  /** Starts to play, and tells an observer the index of each segment or part that it gets. */
  public void start(LongConsumer observer) {
    onSegment = observer;
    open();
  }

  /** Jumps to a position in an on-demand stream. Call it on the loop. */
  public synchronized void seek(long to) {
    if (stream != null && track != null && state != State.FINISHED) {
      advance();
      cancelRead();
      stream.seek(Duration.ofNanos(to));
      beginAt(stream.segmentAt(track, Duration.ofNanos(to)).orElse(null));
      step();
    }
  }

  /** Stops for good. The node is the caller's to close. */
  public void stop() {
    loop.execute(this::end);
  }

  public synchronized Figures figures() {
    advance();
    boolean watching = programme.isLive() && (state == State.PLAYING || state == State.STALLED);
    long latency = watching ? broadcast.elapsed() - position - clockOffset : -1;
    boolean finished = state == State.FINISHED;
    return new Figures(
        played, stalled, stalls, bytes, segments, wrongSegments, startup, latency, finished);
  }

  private void open() {
    SwarmStream.open(node, url).whenCompleteAsync((opened, failure) -> onOpened(opened), loop);
  }

  private synchronized void onOpened(@Nullable SwarmStream opened) {
    if (state == State.FINISHED) {
      Optional.ofNullable(opened).ifPresent(SwarmStream::close);
    } else if (opened == null) {
      alarm.setFor(loop.nanoTime() + RETRY);
    } else {
      stream = opened;
      track = opened.selected(MediaTrack.Kind.VIDEO).orElseGet(() -> opened.tracks().get(0));
      opened.on(StreamEvent.SegmentsAdded.class, event -> loop.execute(this::step));
      beginAt(startingPoint(opened, track));
      step();
    }
  }

  private @Nullable StreamSegment startingPoint(SwarmStream opened, MediaTrack chosen) {
    List<StreamSegment> list = listed(opened, chosen);
    int back = programme.isLive() ? (int) (habits.behind() / programme.partNanos()) : list.size();
    return list.isEmpty() ? null : list.get(Math.max(0, list.size() - Math.max(1, back)));
  }

  private List<StreamSegment> listed(SwarmStream opened, MediaTrack chosen) {
    return programme.partsPerSegment() > 1 ? opened.parts(chosen) : opened.segments(chosen);
  }

  private void beginAt(@Nullable StreamSegment segment) {
    state = State.STARTING;
    last = null;
    upcoming = segment;
    if (segment != null) {
      position = segment.start().toNanos();
      bufferedTo = position;
    }
  }

  private synchronized void step() {
    SwarmStream opened = stream;
    if (state == State.FINISHED) {
      return;
    }
    if (opened == null || track == null) {
      open();
      return;
    }
    long now = loop.nanoTime();
    advance();
    if (!habits.behindGateway() && state != State.STARTING) {
      opened.playhead(Duration.ofNanos(position), state == State.PLAYING ? 1 : 0);
    }
    if (state == State.PLAYING) {
      alarm.setFor(now + Math.min(bufferedTo - position, programme.segmentNanos()));
    }
    if (reading == null) {
      fetch(opened, track, now);
    }
  }

  private void fetch(SwarmStream opened, MediaTrack chosen, long now) {
    long roomAt = Math.max(retryAt, now + bufferedTo - position - habits.buffer());
    if (roomAt > now) {
      alarm.setFor(roomAt);
      return;
    }
    List<StreamSegment> list = listed(opened, chosen);
    if (programme.isLive() && !list.isEmpty()) {
      boolean overtaken = bufferedTo < list.get(0).start().toNanos() && state != State.PLAYING;
      if (overtaken || (last == null && upcoming == null)) {
        beginAt(startingPoint(opened, chosen));
      }
      if (habits.behindGateway()) {
        poll(list, now);
      }
    }
    StreamSegment next =
        upcoming != null || last == null ? upcoming : opened.next(last).orElse(null);
    if (next != null && next.end().toNanos() <= knownTo) {
      CompletableFuture<SegmentBytes> read = opened.read(next);
      upcoming = next;
      reading = read;
      read.whenCompleteAsync((data, failure) -> onRead(read, next, data), loop);
    }
  }

  private void poll(List<StreamSegment> list, long now) {
    if (now >= pollAt) {
      knownTo = list.get(list.size() - 1).end().toNanos();
      pollAt = now + programme.segmentNanos();
    }
    alarm.setFor(pollAt);
  }

  private synchronized void onRead(
      CompletableFuture<SegmentBytes> read, StreamSegment segment, @Nullable SegmentBytes data) {
    if (read != reading) {
      return;
    }
    reading = null;
    advance();
    if (data == null) {
      retryAt = loop.nanoTime() + RETRY;
    } else {
      long index = indexOf(segment);
      wrongSegments += data.equals(programme.part(index)) ? 0 : 1;
      onSegment.accept(index);
      segments++;
      bytes += data.size();
      last = segment;
      upcoming = null;
      bufferedTo = segment.end().toNanos();
      clockOffset = index * programme.partNanos() - segment.start().toNanos();
      startup = startup < 0 ? loop.nanoTime() - openedAt : startup;
      state = State.PLAYING;
    }
    step();
  }

  /** A part's own number is the adapter's business, so its index comes from its place in time. */
  private long indexOf(StreamSegment segment) {
    if (programme.partsPerSegment() == 1) {
      return segment.sequence();
    }
    StreamSegment known = Objects.requireNonNull(stream).segments(segment.track()).get(0);
    double parts = (double) segment.start().minus(known.start()).toNanos() / programme.partNanos();
    return known.sequence() * programme.partsPerSegment() + Math.round(parts);
  }

  /** Moves the playhead to the present. */
  private void advance() {
    long now = loop.nanoTime();
    long elapsed = now - advancedAt;
    advancedAt = now;
    if (state == State.PLAYING) {
      long moved = Math.min(elapsed, bufferedTo - position);
      position += moved;
      played += moved;
      elapsed -= moved;
      if (position == bufferedTo) {
        boolean over = last != null && last.sequence() == programme.segments() - 1;
        state = over ? State.FINISHED : State.STALLED;
        stalls += over ? 0 : 1;
      }
    }
    stalled += state == State.STALLED ? elapsed : 0;
  }

  private synchronized void end() {
    advance();
    state = State.FINISHED;
    alarm.stop();
    cancelRead();
    if (stream != null) {
      stream.close();
    }
  }

  private void cancelRead() {
    CompletableFuture<SegmentBytes> read = reading;
    reading = null;
    if (read != null) {
      read.cancel(false);
    }
  }
}
