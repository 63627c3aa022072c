package dev.segswarm.player.offline;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Retries;
import dev.segswarm.core.internal.Track;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.player.internal.Fetcher;
import dev.segswarm.player.internal.SegmentQueue;
import dev.segswarm.player.internal.identity.StreamSite;
import dev.segswarm.player.internal.offline.TitleStorage;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * Feeds the missing segments of a title's tracks to the loader. A track stops at the first segment
 * that the origin refuses, since its token may have expired. Only the loop may touch it.
 */
final class Transfer {
  private static final int TRACKS_AT_ONCE = 4;
  private static final int QUEUE_LENGTH = 12;

  /** A failure costs all that was fetched, so an outage of about a minute is waited out. */
  private static final int MAX_ROUNDS = 6;

  /** Subtitles are not worth that wait, and a check of the title asks for them again. */
  private static final int MAX_DISPENSABLE_ROUNDS = 2;

  /** A segment that the origin would not give. */
  record Refusal(TrackPlan plan, MediaSegment segment, LoadException failure) {}

  /** Completes when each track is whole or has stopped. */
  final CompletableFuture<List<Refusal>> done = new CompletableFuture<>();

  private final List<Refusal> refusals = new ArrayList<>();
  private final Addresses addresses;

  private final Engine engine;
  private final String topUrl;
  private final StreamSite site;
  private final Queue<TrackPlan> waiting;
  private final Function<TrackPlan, RenditionId> identities;
  private int running;

  Transfer(
      Engine engine,
      String topUrl,
      StreamSite site,
      Addresses addresses,
      List<TrackPlan> plans,
      Function<TrackPlan, RenditionId> identities) {
    this.addresses = addresses;
    this.engine = engine;
    this.topUrl = topUrl;
    this.site = site;
    this.waiting = new ArrayDeque<>(plans);
    this.identities = identities;
  }

  void advance() {
    try {
      while (running < TRACKS_AT_ONCE && !waiting.isEmpty()) {
        TrackPlan plan = waiting.remove();
        if (plan.stored.size() + plan.absent.size() < plan.segments.size()) {
          running++;
          new Feed(plan).fill();
        }
      }
      if (running == 0) {
        done.complete(refusals);
      }
    } catch (RuntimeException e) {
      done.completeExceptionally(e);
    }
  }

  private final class Feed {
    private final TrackPlan plan;
    private final Track track;
    private final Iterator<MediaSegment> missing;
    private final Map<Long, MediaSegment> queued = new LinkedHashMap<>();
    private final Map<Long, Integer> failures = new HashMap<>();

    private boolean stopped;

    Feed(TrackPlan plan) {
      this.plan = plan;
      missing = plan.segments.stream().filter(s -> !plan.isSettled(s.number())).iterator();
      TrackOptions options =
          new TrackOptions(
              TrackOptions.Role.DOWNLOADER,
              new TitleTrack(plan.description).toString(),
              plan.description.bitrate(),
              plan.segments.get(0).duration(),
              false);
      RenditionId id = identities.apply(plan);
      track =
          engine.open(
              id,
              options.at(site.venueOf(id)).withPictureOrSound(plan.hasPictureOrSound()),
              this::onEvent);
    }

    void fill() {
      while (!stopped && queued.size() < QUEUE_LENGTH && missing.hasNext()) {
        MediaSegment next = missing.next();
        queued.put(next.number(), next);
      }
      List<Segment> queue = new ArrayList<>();
      for (MediaSegment segment : queued.values()) {
        List<String> urls = addresses.urlsOf(segment.resource());
        String url = urls.get(failures.getOrDefault(segment.number(), 0) % urls.size());
        queue.add(
            Segment.builder(TitleStorage.segmentId(segment.number()), url)
                .range(Fetcher.toRange(segment.range()))
                .sequence(segment.number())
                .discontinuity(SegmentQueue.discontinuityOf(plan.listing, segment))
                .priority(queue.size())
                .masterManifestUri(topUrl)
                .streamId(plan.description.id())
                .build());
      }
      track.load(queue);
    }

    private void onEvent(LoaderEvent event) {
      try {
        if (event instanceof LoaderEvent.SegmentLoaded loaded) {
          onLoaded(loaded.segment().sequence().orElseThrow(), loaded.data().size());
        } else if (event instanceof LoaderEvent.SegmentError error && !error.error().willRetry()) {
          onFailed(error.segment().sequence().orElseThrow(), error.error());
        }
      } catch (RuntimeException e) {
        done.completeExceptionally(e);
      }
    }

    private void onLoaded(long number, int size) {
      MediaSegment segment = queued.get(number);
      if (segment == null || done.isDone()) {
        return;
      }
      if (plan.isWhole(segment, size)) {
        plan.onStored(number, size);
        settle(number);
      } else {
        String message = Redaction.url(segment.url()) + " is shorter than its index says";
        done.completeExceptionally(
            new LoadException(LoadException.Code.VALIDATION, segment.url(), message));
      }
    }

    private void settle(long number) {
      queued.remove(number);
      failures.remove(number);
      fill();
      if (queued.isEmpty()) {
        track.close();
        running--;
        advance();
      }
    }

    /** A segment that stays queued is tried again after a pause, here at its next URL. */
    private void onFailed(long number, LoadException error) {
      MediaSegment segment = queued.get(number);
      if (segment == null) {
        return;
      }
      int round = failures.merge(number, 1, Integer::sum);
      boolean passing = Retries.mayPass(error);
      boolean elsewhere =
          round < segment.resource().urls().size() && error.code() != LoadException.Code.STORAGE;
      boolean spare = plan.canDoWithout(segment);
      if (elsewhere || (passing && round < (spare ? MAX_DISPENSABLE_ROUNDS : MAX_ROUNDS))) {
        fill();
      } else if (spare && (passing || error.status().orElse(0) == 404)) {
        plan.absent.add(number);
        settle(number);
      } else if (error.code() == LoadException.Code.HTTP_STATUS && !passing) {
        refusals.add(new Refusal(plan, segment, error));
        stopped = true;
        settle(number);
      } else {
        done.completeExceptionally(error);
      }
    }
  }
}
