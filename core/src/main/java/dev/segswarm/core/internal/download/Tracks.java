package dev.segswarm.core.internal.download;

import dev.segswarm.core.LoaderEvent;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;
import java.util.stream.Stream;

/** The tracks that share one rendition's swarm. */
public final class Tracks {
  /** Replaced, not changed, since a track may close while others are being told something. */
  private List<TrackQueue> all = List.of();

  public List<TrackQueue> all() {
    return all;
  }

  public void add(TrackQueue track) {
    all = Stream.concat(all.stream(), Stream.of(track)).toList();
  }

  /** Aborts a track's queue and reads, and takes it off the list. */
  public void close(TrackQueue track) {
    track.close();
    all = all.stream().filter(each -> each != track).toList();
  }

  public void abortAll(String reason) {
    all.forEach(track -> track.abortAll(reason));
  }

  public void abort(LongPredicate numbers, String reason) {
    all.forEach(track -> track.abort(numbers, reason));
  }

  public void emit(LoaderEvent event) {
    all.forEach(track -> track.emit(event));
  }

  /** For counts of bytes, which would be doubled if every track heard them. */
  public void emitOnce(LoaderEvent event) {
    if (!all.isEmpty()) {
      all.get(0).emit(event);
    }
  }

  /** A stored segment turned out to be lost or wrong. */
  public void wantAgain(long number) {
    all.forEach(track -> track.wantAgain(number));
  }

  public void forEachWanted(LongConsumer action) {
    all.forEach(track -> track.wants().forEach(want -> action.accept(want.number())));
  }
}
