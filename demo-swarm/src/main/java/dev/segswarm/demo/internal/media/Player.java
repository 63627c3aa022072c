package dev.segswarm.demo.internal.media;

import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.player.MediaTrack;
import dev.segswarm.player.QualityChooser;
import dev.segswarm.player.StreamEvent;
import dev.segswarm.player.StreamOptions;
import dev.segswarm.player.StreamSegment;
import dev.segswarm.player.SwarmStream;
import dev.segswarm.storage.SegmentBytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Watches a broadcast through the player adapter: it fetches each track's segments in turn into a
 * buffer, checks every byte, and stalls when any buffer runs dry. The stream's standard chooser
 * picks the quality. Its figures may be read from any thread.
 */
public final class Player {
  private static final long RETRY = SECOND / 2;

  /** Hears on the node's loop what a player reads. */
  @FunctionalInterface
  public interface Observer {
    void onReceived(Part part);

    default void onAsked(Part part) {}
  }

  /**
   * The video that a player has received.
   *
   * @param segments how many segments or parts
   * @param bitrates the sum of their renditions' bits per second
   * @param switches how often one was of another rendition than the one before
   * @param latest the bits per second of the last one's rendition, or 0
   */
  public record Quality(int segments, long bitrates, int switches, long latest) {
    static final Quality NONE = new Quality(0, 0, 0, 0);

    Quality plus(long bitrate) {
      int switched = segments > 0 && bitrate != latest ? 1 : 0;
      return new Quality(segments + 1, bitrates + bitrate, switches + switched, bitrate);
    }
  }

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
      Quality quality,
      boolean finished) {
    /** Those of a node without a player. */
    public static final Figures NONE = new Figures(0, 0, 0, 0, 0, 0, -1, -1, Quality.NONE, false);
  }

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

  /** The video first. Empty until the stream is open. */
  private final List<TrackBuffer> buffers = new ArrayList<>();

  private Observer observer = part -> {};
  private @Nullable SwarmStream stream;
  private State state = State.STARTING;
  private Quality quality = Quality.NONE;
  private boolean positioned;
  private long position;
  private long advancedAt;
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

  public void start(Observer next) {
    observer = next;
    open();
  }

  /** Jumps to a position in an on-demand stream. Call it on the loop. */
  public synchronized void seek(long to) {
    if (stream != null && state != State.FINISHED) {
      advance();
      buffers.forEach(TrackBuffer::cancel);
      stream.seek(Duration.ofNanos(to));
      stream
          .segmentAt(buffers.get(0).track(), Duration.ofNanos(to))
          .ifPresentOrElse(this::beginAt, () -> state = State.FINISHED);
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
        played,
        stalled,
        stalls,
        bytes,
        segments,
        wrongSegments,
        startup,
        latency,
        quality,
        finished);
  }

  private void open() {
    StreamOptions options = StreamOptions.builder().quality(QualityChooser.standard()).build();
    SwarmStream.open(node, url, options)
        .whenCompleteAsync((opened, failure) -> onOpened(opened), loop);
  }

  private synchronized void onOpened(@Nullable SwarmStream opened) {
    if (state == State.FINISHED) {
      Optional.ofNullable(opened).ifPresent(SwarmStream::close);
    } else if (opened == null) {
      alarm.setFor(loop.nanoTime() + RETRY);
    } else {
      stream = opened;
      for (MediaTrack.Kind kind : List.of(MediaTrack.Kind.VIDEO, MediaTrack.Kind.AUDIO)) {
        opened
            .selected(kind)
            .ifPresent(track -> buffers.add(new TrackBuffer(opened, broadcast.ladder(), track)));
      }
      opened.on(StreamEvent.SegmentsAdded.class, event -> loop.execute(this::step));
      step();
    }
  }

  /** Goes to where a viewer starts, if the playlist has anything yet. */
  private void begin() {
    List<StreamSegment> list = buffers.get(0).listed();
    int back = programme.isLive() ? (int) (habits.behind() / programme.partNanos()) : list.size();
    if (!list.isEmpty()) {
      beginAt(list.get(Math.max(0, list.size() - Math.max(1, back))));
    }
  }

  private void beginAt(StreamSegment segment) {
    state = State.STARTING;
    positioned = true;
    position = segment.start().toNanos();
    buffers.forEach(buffer -> buffer.restartAt(position));
  }

  private synchronized void step() {
    SwarmStream opened = stream;
    if (state == State.FINISHED) {
      return;
    }
    if (opened == null) {
      open();
      return;
    }
    long now = loop.nanoTime();
    advance();
    if (!habits.behindGateway() && state != State.STARTING) {
      opened.playhead(Duration.ofNanos(position), state == State.PLAYING ? 1 : 0);
    }
    if (state == State.PLAYING) {
      alarm.setFor(now + Math.min(buffered(), programme.segmentNanos()));
    }
    if (!positioned || (state != State.PLAYING && buffers.stream().anyMatch(this::isOvertaken))) {
      begin();
    }
    for (TrackBuffer buffer : buffers) {
      if (positioned && buffer.pending == null) {
        fill(opened, buffer, now);
      }
    }
  }

  /** Whether what a track needs next has left the live playlist. */
  private boolean isOvertaken(TrackBuffer buffer) {
    if (!programme.isLive() || buffer.pending != null || buffer.retryAt > loop.nanoTime()) {
      return false;
    }
    List<StreamSegment> list = buffer.listed();
    return !list.isEmpty() && buffer.bufferedTo < list.get(0).start().toNanos();
  }

  private void fill(SwarmStream opened, TrackBuffer buffer, long now) {
    long ahead = buffer.bufferedTo - position;
    long roomAt = Math.max(buffer.retryAt, now + ahead - habits.buffer());
    if (roomAt > now) {
      alarm.setFor(roomAt);
      return;
    }
    if (programme.isLive() && habits.behindGateway()) {
      alarm.setFor(buffer.poll(now));
    }
    StreamSegment next = buffer.next();
    if (next == null) {
      return;
    }
    MediaTrack best = buffer.chooseQuality(ahead);
    if (best.equals(buffer.track())) {
      Part part = buffer.identify(next);
      observer.onAsked(part);
      await(buffer, opened.read(next), data -> onRead(buffer, next, part, data));
    } else {
      await(buffer, opened.select(best), buffer::switchTo);
    }
  }

  private <T> void await(TrackBuffer buffer, CompletableFuture<T> work, Consumer<T> then) {
    buffer.pending = work;
    work.whenCompleteAsync((result, failure) -> onDone(buffer, work, result, then), loop);
  }

  private synchronized <T> void onDone(
      TrackBuffer buffer, CompletableFuture<T> work, @Nullable T result, Consumer<T> then) {
    if (work != buffer.pending) {
      return;
    }
    buffer.pending = null;
    advance();
    if (result == null) {
      buffer.retryAt = loop.nanoTime() + RETRY;
    } else {
      then.accept(result);
    }
    step();
  }

  private void onRead(TrackBuffer buffer, StreamSegment segment, Part part, SegmentBytes data) {
    wrongSegments += data.equals(part.bytes()) ? 0 : 1;
    observer.onReceived(part);
    segments++;
    bytes += data.size();
    buffer.append(segment);
    if (buffer.isVideo()) {
      quality = quality.plus(buffer.content().bitsPerSecond());
      clockOffset = part.index() * programme.partNanos() - segment.start().toNanos();
    }
    if (buffered() > 0) {
      startup = startup < 0 ? loop.nanoTime() - openedAt : startup;
      state = State.PLAYING;
    }
  }

  /** How long all tracks can play on. */
  private long buffered() {
    long end = Long.MAX_VALUE;
    for (TrackBuffer buffer : buffers) {
      end = Math.min(end, buffer.bufferedTo);
    }
    return end - position;
  }

  /** Moves the playhead to the present. */
  private void advance() {
    long now = loop.nanoTime();
    long elapsed = now - advancedAt;
    advancedAt = now;
    if (state == State.PLAYING) {
      long moved = Math.min(elapsed, buffered());
      position += moved;
      played += moved;
      elapsed -= moved;
      if (buffered() == 0) {
        boolean over = buffers.stream().allMatch(TrackBuffer::isComplete);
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
    buffers.forEach(TrackBuffer::cancel);
    if (stream != null) {
      stream.close();
    }
  }
}
