package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.MILLI;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.Segment;
import dev.segswarm.core.SegmentValidator;
import dev.segswarm.core.TransferMethod;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.core.internal.context.Futures;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Assembly;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.Reader;
import dev.segswarm.core.internal.download.Want;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.core.internal.store.CachedSegments;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.SegmentKey;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Takes a download's bytes through their checks to its readers, the store and the neighbours. */
final class Completion {
  private final SwarmParts parts;
  private final SwarmContext swarm;
  private final Consumer<Download> onFinished;

  Completion(SwarmParts parts, Consumer<Download> onFinished) {
    this.parts = parts;
    this.swarm = parts.context();
    this.onFinished = onFinished;
  }

  /** Bytes were added or cleared. */
  void onProgress(Download download) {
    parts.verification().inspect(download);
    if (!download.isOpen()) {
      return;
    }
    int playable = parts.verification().gate().playable(download);
    Assembly bytes = download.bytes();
    if (!bytes.isFull() || bytes.heldPieces() != 0 || playable < bytes.size()) {
      parts.adverts().onPieces(download);
      download.feedReaders(playable);
      if (bytes.isMatched()) {
        // It only waits for objections, so neighbours can stop offering it.
        parts.interest().update(parts.downloads().all(), swarm.now());
      }
      return;
    }
    SegmentBytes data = Assembly.join(bytes.parts());
    Optional<SegmentValidator> validator = download.settings().segmentValidator();
    if (validator.isPresent()) {
      validate(download, data, validator.get());
    } else {
      finish(download, data);
    }
  }

  private void validate(Download download, SegmentBytes data, SegmentValidator validator) {
    download.beginValidation();
    Segment segment = download.segment();
    Optional<String> peer = Peer.nameOf(download.bytes().mainPeer());
    TransferMethod method = peer.isEmpty() ? TransferMethod.HTTP : TransferMethod.P2P;
    Futures.whenDone(
        CompletableFuture.completedFuture(data)
            .thenComposeAsync(
                bytes -> validator.validate(segment, bytes, method, peer), swarm.node().hooks()),
        swarm.loop(),
        (nothing, rejection) -> onValidated(download, data, rejection));
  }

  private void onValidated(Download download, SegmentBytes data, @Nullable Throwable rejection) {
    download.endValidation();
    if (download.hasEnded() || !download.bytes().isFull()) {
      // It is no longer wanted, or one of its sources was found out meanwhile.
      swarm.wake();
      return;
    }
    if (rejection == null) {
      finish(download, data);
      return;
    }
    String message = download.segment() + " was rejected by the validator: " + rejection;
    String url = download.segment().url();
    LoadException error =
        new LoadException(LoadException.Code.VALIDATION, url, 0, message, rejection);
    if (download.bytes().fromPeers() > 0) {
      parts.verification().reject(download, error);
    } else {
      download.discard(part -> true);
      download.fail(error);
    }
  }

  private void finish(Download download, SegmentBytes data) {
    int fromPeers = download.bytes().fromPeers();
    Optional<String> peer =
        Peer.nameOf(2L * fromPeers >= data.size() ? download.bytes().mainPeer() : null);
    CachedSegments.Entry entry = entryFor(download, data.size());
    entry.tagAs(download.segment());
    entry.setFirstHand(fromPeers == 0);
    List<Reader> readers = download.demand().readers();
    List<Want> waiting = download.demand().settle();
    parts.downloads().end(download);
    NodeStatus.Arrival arrival =
        new NodeStatus.Arrival(
            swarm.rendition().key(),
            swarm.options().label(),
            download.segment(),
            download.number(),
            swarm.loop().now(),
            data.size() - fromPeers,
            fromPeers);
    swarm.node().tally().arrived(arrival);
    parts
        .cache()
        .put(entry, data, e -> waiting.forEach(want -> want.onStored(entry, data, peer, e)));
    swarm.onSegmentSize(data.size());
    onFinished.accept(download);
    parts.verification().onFinished(download, data);
    parts.adverts().onHeld(download.number());
    // A read that began after the last pass is not among the download's readers.
    swarm.wantsChanged();
    readers.forEach(reader -> reader.finish(data, download.attempts().response()));
  }

  private CachedSegments.Entry entryFor(Download download, int size) {
    double millis = Math.max(0.001, (double) (swarm.now() - download.startedAt()) / MILLI);
    OriginResponse response = download.attempts().response();
    return new CachedSegments.Entry(
        new SegmentKey(swarm.rendition().key(), download.segment().id(), download.number()),
        size / millis,
        download.attempts().requestUrl(),
        response == null ? null : response.url());
  }
}
