package dev.segswarm.player.internal.seed;

import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.Track;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.storage.SegmentStorage;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.wire.SegmentNames;
import java.util.function.IntConsumer;

/**
 * A seeder's place in one rendition's swarms. It needs no manifest: the loader announces it and
 * serves what the store has of it, so it is all that is kept of a stream that nobody watches.
 */
final class JoinedSwarm {
  final RenditionId id;

  private final Engine engine;
  private final IntConsumer onPeers;
  private TrackOptions options;
  private Track track;
  private int peers;
  private long measuredBytes;
  private long measuredCount;

  /** The listener gets 1 as a peer connects, and -1 as one leaves. */
  JoinedSwarm(Engine engine, RenditionId id, TrackOptions options, IntConsumer onPeers) {
    this.engine = engine;
    this.id = id;
    this.options = options;
    this.onPeers = onPeers;
    track = engine.open(id, options, this::onEvent);
  }

  TrackOptions options() {
    return options;
  }

  boolean hasPeers() {
    return peers > 0;
  }

  /** Whether peers of dialect 0.6 know the segments by names that only the manifest gives. */
  boolean needsManifest() {
    return options.names() != SegmentNames.DECIMAL
        && id.streamSwarmId(Dialect.V0_6).isPresent()
        && options.venue().dialects(engine.settings()).contains(Dialect.V0_6);
  }

  /** Takes the options of a new reading of the manifest. */
  void renew(TrackOptions next) {
    Track before = track;
    options = next;
    track = engine.open(id, next, this::onEvent);
    before.close();
  }

  /** Lets go of the manifest, which the loader would otherwise keep for the segments' names. */
  void releaseManifest() {
    if (options.names() != SegmentNames.DECIMAL && !needsManifest()) {
      renew(
          new TrackOptions(
                  options.role(),
                  options.label(),
                  options.bitsPerSecond(),
                  options.segmentDuration(),
                  options.live())
              .at(options.venue()));
    }
  }

  void onLoaded(int size) {
    measuredBytes += size;
    measuredCount++;
  }

  /** The mean size of its segments, as loaded or else as stored; negative if none has been seen. */
  double meanSize() {
    if (measuredCount == 0 && engine.storage().bytesOf(id.key()).orElse(0) > 0) {
      measuredCount = storedCount();
      measuredBytes = measuredCount == 0 ? 0 : storedBytes();
    }
    return measuredCount == 0 ? -1 : (double) measuredBytes / measuredCount;
  }

  int storedCount() {
    return track.held().size();
  }

  /** As the store counts them, or else as the segments so far or the declared bitrate suggest. */
  long storedBytes() {
    return engine
        .storage()
        .bytesOf(id.key())
        .orElseGet(
            () -> (long) (storedCount() * (measuredCount > 0 ? meanSize() : declaredSize())));
  }

  /** The size of a segment by the manifest's bitrate; 0 if it gives none. */
  double declaredSize() {
    return options.bitsPerSecond() / 8.0 * options.segmentDuration().toNanos() / Nanos.SECOND;
  }

  /** Uses each stored segment, so that none expires. */
  void touchSegments() {
    SegmentStorage storage = engine.storage();
    storage.list(id.key()).thenAccept(keys -> keys.forEach(storage::get));
  }

  void dropSegments() {
    track.restart();
  }

  void close() {
    track.close();
  }

  private void onEvent(LoaderEvent event) {
    if (event instanceof LoaderEvent.PeerConnect || event instanceof LoaderEvent.PeerClose) {
      int change = event instanceof LoaderEvent.PeerConnect ? 1 : -1;
      peers += change;
      onPeers.accept(change);
    }
  }
}
