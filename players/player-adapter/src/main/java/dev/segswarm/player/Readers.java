package dev.segswarm.player;

import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.player.internal.Failures;
import dev.segswarm.player.internal.OpenRendition;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.Session;
import dev.segswarm.player.internal.read.Loaded;
import dev.segswarm.player.internal.read.Quality;
import dev.segswarm.player.internal.read.ReadAhead;
import dev.segswarm.player.internal.read.Step;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A stream's readers, at most one of each type, and what they share. Kept on the loop. */
final class Readers {
  private final Engine engine;
  private final LoopCalls calls;
  private final Quality quality;
  private final Consumer<Step> onNewRendition;
  private final Map<TrackType, ReadAhead> open = new EnumMap<>(TrackType.class);
  private final AtomicInteger seeksMade = new AtomicInteger();
  private int seeksDone;

  /** The last that the player said, by a seek or a report. */
  private OptionalLong stated = OptionalLong.empty();

  private boolean statedBySeek;

  /** The listener hears of each step that a player gets from another rendition than the last. */
  Readers(Engine engine, LoopCalls calls, Quality quality, Consumer<Step> onNewRendition) {
    this.engine = engine;
    this.calls = calls;
    this.quality = quality;
    this.onNewRendition = onNewRendition;
  }

  /** A reader that replaces any earlier one of its type. Any thread may ask. */
  TrackReader create(Session session, OpenRendition rendition) {
    Reader reader = new Reader(session, rendition);
    engine.loop().execute(reader::open);
    return new TrackReader(
        new PieceSource(
            engine, calls, session.source().url(), seeksMade::get, reader::take, reader::close));
  }

  /** Voids the pieces that are on their way, ahead of {@link #seek}. Any thread may call this. */
  void announceSeek() {
    seeksMade.incrementAndGet();
  }

  void seek(long position) {
    seeksDone++;
    stated = OptionalLong.of(position);
    statedBySeek = true;
    open.values().forEach(reader -> reader.moveTo(position, true));
  }

  void playhead(long position, double rate) {
    statedBySeek &= stated.equals(OptionalLong.of(position));
    stated = OptionalLong.of(position);
    open.values().forEach(reader -> reader.onPlayhead(position, rate));
  }

  /** Moves a type's reader to a rendition, or with null closes it. */
  void select(TrackType type, @Nullable OpenRendition rendition) {
    ReadAhead reader = rendition == null ? open.remove(type) : open.get(type);
    if (reader != null && rendition == null) {
      reader.close();
    } else if (reader != null && rendition != null) {
      reader.select(rendition);
    }
  }

  /** Where the player is, going by the first reader that knows. */
  OptionalLong position() {
    return open.values().stream().flatMapToLong(reader -> reader.position().stream()).findFirst();
  }

  void onListed(OpenRendition rendition) {
    open.values().forEach(reader -> reader.onListed(rendition));
  }

  void onRestart(OpenRendition rendition) {
    open.values().forEach(reader -> reader.onRestart(rendition));
  }

  void close() {
    List.copyOf(open.keySet()).forEach(type -> select(type, null));
  }

  private final class Reader {
    private final Session session;
    private final TrackType type;
    private final ReadAhead ahead;
    private final boolean live;
    private @Nullable OpenRendition lastTaken;
    private boolean asked;

    Reader(Session session, OpenRendition rendition) {
      this.session = session;
      type = rendition.declared().type();
      ahead = new ReadAhead(session, rendition, quality);
      live = Optional.ofNullable(rendition.listing()).filter(known -> known.live()).isPresent();
    }

    void open() {
      select(type, null);
      stated.ifPresent(position -> ahead.moveTo(position, statedBySeek));
      open.put(type, ahead);
    }

    Cancellable take(Reply<PieceSource.Taken> reply) {
      if (open.get(type) != ahead) {
        reply.failed(Failures.closed(session.source().url()));
        return Cancellable.NONE;
      }
      if (!asked && live && ahead.position().isEmpty()) {
        // The edges of two playlists differ, but sound and picture must begin together.
        position().ifPresent(position -> ahead.moveTo(position, false));
      }
      asked = true;
      return ahead.take(
          Reply.of(
              loaded -> {
                loaded.map(Loaded::step).ifPresent(this::onTaken);
                reply.ok(new PieceSource.Taken(loaded, seeksDone));
              },
              reply::failed));
    }

    void close() {
      open.remove(type, ahead);
      ahead.close();
    }

    private void onTaken(Step step) {
      if (step.rendition() != lastTaken) {
        lastTaken = step.rendition();
        onNewRendition.accept(step);
      }
    }
  }
}
