package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.MILLI;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderEvent.SegmentError;
import dev.segswarm.core.LoaderEvent.SegmentLoaded;
import dev.segswarm.core.Segment;
import dev.segswarm.core.SegmentValidator;
import dev.segswarm.core.TransferMethod;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.SegmentKey;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Takes a download's bytes to its readers, and its outcome to the store and the tracks. */
final class Delivery {
  private final Swarm swarm;

  Delivery(Swarm swarm) {
    this.swarm = swarm;
  }

  /** Bytes were added or cleared. */
  void onProgress(Download download) {
    if (download.ended || download.validating) {
      return;
    }
    swarm.checks.inspect(download);
    if (!download.bytes.isFull() || download.bytes.heldPieces() != 0) {
      swarm.adverts.onPieces(download);
      feedReaders(download);
      return;
    }
    SegmentBytes data = Assembly.join(download.bytes.parts());
    Optional<SegmentValidator> validator = download.settings().segmentValidator();
    if (validator.isPresent()) {
      validate(download, data, validator.get());
    } else {
      finish(download, data);
    }
  }

  void feedReaders(Download download) {
    if (!download.awaited || download.isGated()) {
      return;
    }
    for (Reader reader : readers(download)) {
      SegmentBytes next = download.bytes.cleared(reader.offset(), Integer.MAX_VALUE);
      if (next.size() > 0) {
        reader.feed(next, download.bytes.size(), download.response);
      }
    }
  }

  /** Drops bytes that turned out wrong. A reader that was given any of them cannot go on. */
  void discard(Download download, Predicate<Assembly.Part> which) {
    int lowest = download.bytes.drop(which);
    for (Reader reader : readers(download)) {
      if (reader.offset() > lowest) {
        String message = download.segment + " changed while it was being read";
        reader.fail(failure(download, LoadException.Code.VALIDATION, message, null));
      }
    }
    swarm.wake();
  }

  /** An attempt failed, and another follows. */
  void setback(Download download, LoadException error, @Nullable Peer peer) {
    swarm.node.tally.segmentErrors++;
    for (Want want : download.wants) {
      if (!want.loaded) {
        want.failed = false;
        want.track.emit(new SegmentError(want.segment, error.retrying(), Peer.nameOf(peer)));
      }
    }
  }

  /** The request counts as failed. While it stays queued it is tried again after a pause. */
  void fail(Download download, LoadException error) {
    swarm.node.tally.segmentErrors++;
    download.failed = true;
    download.failures = 0;
    download.originPausedUntil =
        swarm.loop.nanoTime() + download.settings().httpFailedSegmentTimeout().toNanos();
    swarm.origin.cancel(download);
    if (download.sharedPieces() == 0) {
      download.underWay = false;
      swarm.adverts.withdraw(download.number);
    }
    for (Want want : download.wants) {
      if (!want.loaded) {
        want.failed = true;
        want.track.emit(new SegmentError(want.segment, error, Optional.empty()));
      }
    }
    readers(download).forEach(reader -> reader.fail(error));
    swarm.wake();
  }

  /** Answers a want from the store. */
  void serve(Want want, Shelf.Held held) {
    boolean announce = want.blind && !want.loaded;
    want.loaded = true;
    List<Reader> readers = want.readers.stream().filter(reader -> !reader.beingServed).toList();
    if (readers.isEmpty() && !announce) {
      return;
    }
    readers.forEach(reader -> reader.beingServed = true);
    swarm.shelf.read(
        held,
        data -> {
          readers.forEach(reader -> reader.beingServed = false);
          if (data == null) {
            swarm.wantsChanged();
            return;
          }
          if (announce) {
            want.track.emit(new SegmentLoaded(held.with(want.segment, data), Optional.empty()));
          }
          readers.forEach(reader -> reader.finish(data, null));
        });
  }

  static LoadException failure(
      Download download, LoadException.Code code, String message, @Nullable Throwable cause) {
    return new LoadException(code, download.segment.url(), 0, message, cause);
  }

  private void validate(Download download, SegmentBytes data, SegmentValidator validator) {
    download.validating = true;
    swarm.origin.cancel(download);
    swarm.pulls.cancel(download);
    Segment segment = download.segment;
    Peer peer = download.mainPeer();
    TransferMethod method = peer == null ? TransferMethod.HTTP : TransferMethod.P2P;
    CompletableFuture.completedFuture(data)
        .thenComposeAsync(
            bytes -> validator.validate(segment, bytes, method, Peer.nameOf(peer)),
            swarm.node.hooks)
        .whenComplete(
            (result, thrown) ->
                swarm.loop.execute(() -> validated(download, data, Cache.unwrap(thrown))));
  }

  private void validated(Download download, SegmentBytes data, @Nullable Throwable rejection) {
    download.validating = false;
    if (download.ended) {
      return;
    }
    if (!download.bytes.isFull()) {
      // One of its sources was found out meanwhile.
      swarm.wake();
    } else if (rejection == null) {
      finish(download, data);
    } else {
      String message = download.segment + " was rejected by the validator: " + rejection;
      LoadException error = failure(download, LoadException.Code.VALIDATION, message, rejection);
      if (download.bytes.fromPeers() > 0) {
        swarm.checks.reject(download, error);
      } else {
        discard(download, part -> true);
        fail(download, error);
      }
    }
  }

  private void finish(Download download, SegmentBytes data) {
    long now = swarm.loop.nanoTime();
    int fromPeers = download.bytes.fromPeers();
    Optional<String> peer = Peer.nameOf(2L * fromPeers >= data.size() ? download.mainPeer() : null);
    Shelf.Held held =
        new Shelf.Held(
            new SegmentKey(swarm.rendition.key(), download.segment.id(), download.number));
    held.speed = data.size() / Math.max(0.001, (double) (now - download.startedAt) / MILLI);
    held.requestUrl = download.requestUrl;
    held.responseUrl = download.response == null ? null : download.response.url();
    List<Reader> readers = readers(download);
    List<Want> waiting = download.wants.stream().filter(want -> !want.loaded).toList();
    waiting.forEach(want -> want.loaded = true);

    swarm.downloads.end(download);
    swarm.node.tally.arrived(
        new NodeStatus.Arrival(
            swarm.label(), download.number, swarm.loop.now(), data.size() - fromPeers, fromPeers));
    swarm.shelf.put(held, data, failure -> stored(waiting, held, data, peer, failure));
    swarm.onFinished(download, data);
    readers.forEach(reader -> reader.finish(data, download.response));
  }

  private void stored(
      List<Want> waiting,
      Shelf.Held held,
      SegmentBytes data,
      Optional<String> peer,
      @Nullable Throwable failure) {
    swarm.node.cache.warn(failure);
    for (Want want : waiting) {
      if (failure != null && want.track.options.role() != TrackOptions.Role.VIEWER) {
        String message = want.segment + " could not be stored: " + failure.getMessage();
        LoadException error =
            new LoadException(LoadException.Code.STORAGE, want.segment.url(), 0, message, failure);
        want.track.emit(new SegmentError(want.segment, error, Optional.empty()));
      } else {
        want.track.emit(new SegmentLoaded(held.with(want.segment, data), peer));
      }
    }
  }

  private static List<Reader> readers(Download download) {
    if (download.wants.size() == 1) {
      return download.wants.get(0).readers;
    }
    return download.wants.stream().flatMap(want -> want.readers.stream()).toList();
  }
}
