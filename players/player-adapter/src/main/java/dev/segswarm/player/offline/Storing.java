package dev.segswarm.player.offline;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.Traffic;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.player.internal.Failures;
import dev.segswarm.player.internal.Fetched;
import dev.segswarm.player.internal.identity.StreamIdentity;
import dev.segswarm.player.internal.identity.StreamSite;
import dev.segswarm.player.internal.offline.TitleFolder;
import dev.segswarm.player.internal.offline.TitleRecord;
import dev.segswarm.player.internal.offline.TitleStorage;
import dev.segswarm.player.internal.peertube.VideoLocator;
import dev.segswarm.storage.MemoryStorage;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.internal.StoreFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The steps of one download, from its URL to a listed title, on the download's own thread. */
final class Storing {
  private static final Logger LOG = LoggerFactory.getLogger(Storing.class);

  private final StoreFolder store;
  private final TitleFolder folder;
  private final StoreRequest request;
  private final TitleStorage storage;
  private final SwarmNode node;
  private final Engine engine;
  private final StreamSite site;
  private final Waiter waiter;

  private final List<TrackPlan> plans = new ArrayList<>();
  private long freeBytes;
  private boolean sizeUnknown;

  Storing(
      StoreFolder store,
      TitleFolder folder,
      StoreRequest request,
      CompletableFuture<LoadException> stop) {
    this.store = store;
    this.folder = folder;
    this.request = request;
    storage = new TitleStorage(store, MemoryStorage.builder().maxCount(0).build());
    node = SwarmNode.start(request.settings.toBuilder().segmentsStorage(storage).build());
    engine = node.unwrap(Engine.class);
    site =
        new StreamSite(
            engine,
            request.url,
            request.swarmId,
            VideoLocator.of(engine, request.url, request.swarmId),
            () -> {});
    waiter = new Waiter(engine, request.url, stop);
  }

  /** Reads the manifests and chooses the tracks before it says that it is going to write. */
  TitleRecord run(Runnable beforeWriting) throws IOException {
    Manifests manifests;
    SideFiles sideFiles;
    try (node) {
      waiter.locate(site);
      manifests = new Manifests(waiter, site.manifestUrl());
      List<Rendition> chosen = choose(manifests);
      manifests.requireEnded(
          chosen.stream().filter(one -> !isBesideTheFilm(one)).findFirst().orElse(chosen.get(0)));
      beforeWriting.run();
      Addresses origin = new Addresses(waiter, manifests);
      sideFiles = new SideFiles(origin, folder, request.keepKeys);
      List<TitleRecord.Track> listed = listedTracks();
      plan(manifests, chosen, listed, origin, sideFiles);
      SegmentsOnDisk onDisk =
          new SegmentsOnDisk(folder, waiter, origin, !request.settings.p2pOnly());
      for (TrackPlan plan : plans) {
        onDisk.adopt(
            plan, listed.stream().map(TitleRecord.Track::content).collect(Collectors.toSet()));
      }
      checkSize();
      transfer(origin);
      for (TrackPlan plan : plans) {
        // The keys were fetched first, and a new token may come with new ones.
        boolean encrypted = plan.segments.stream().anyMatch(segment -> !segment.keys().isEmpty());
        if ((encrypted || origin.wereRenewed()) && !onDisk.matchOrigin(plan)) {
          throw manifests.changed();
        }
      }
      keepTop(manifests, sideFiles);
      report();
      waiter.checkStop();
    }
    TitleRecord record =
        new TitleRecord(
            request.url,
            request.swarmId,
            manifests.format(),
            Instant.now().truncatedTo(ChronoUnit.MILLIS),
            manifests.duration(),
            sideFiles.needsKeys(),
            request.keepKeys,
            true,
            request.metadata,
            plans.stream().map(TrackPlan::record).toList(),
            sideFiles.files());
    folder.commit(record);
    folder.sweep(Instant.MAX);
    return record;
  }

  private List<Rendition> choose(Manifests manifests) throws LoadException {
    List<Rendition> all = manifests.renditions();
    List<Rendition> chosen;
    if (request.chooser == null) {
      DefaultTracks rule = new DefaultTracks(request.maxHeight, request.language);
      chosen = rule.choose(all);
      if (!request.language.isEmpty()
          && chosen.stream()
              .noneMatch(one -> one.type() == TrackType.AUDIO && rule.languageMatch(one) > 0)) {
        LOG.warn("The stream has no audio in '{}', so its main audio is stored", request.language);
      }
    } else {
      List<TitleTrack> offer = all.stream().map(manifests::describe).map(TitleTrack::new).toList();
      Set<String> ids =
          request.chooser.apply(offer).stream().map(TitleTrack::id).collect(Collectors.toSet());
      chosen = all.stream().filter(one -> ids.contains(one.id())).toList();
    }
    if (chosen.isEmpty()) {
      throw refused(LoadException.Code.REFUSED, "has no track that was chosen");
    }
    return chosen;
  }

  /** The tracks of the title as it is stored now. A damaged record is as good as none. */
  private List<TitleRecord.Track> listedTracks() {
    try {
      TitleRecord record = folder.record();
      return record == null ? List.of() : record.tracks();
    } catch (IOException damaged) {
      return List.of();
    }
  }

  /** Stores all but the segments. Subtitles that fail are left out, unless the title has them. */
  private void plan(
      Manifests manifests,
      List<Rendition> chosen,
      List<TitleRecord.Track> listed,
      Addresses origin,
      SideFiles sideFiles)
      throws IOException {
    StreamIdentity identity =
        site.named(StreamIdentity.of(manifests.top(), site.manifestUrl(), request.swarmId));
    boolean hasFilm = !chosen.stream().allMatch(Storing::isBesideTheFilm);
    for (Rendition rendition : chosen) {
      boolean dispensable = hasFilm && isBesideTheFilm(rendition);
      try {
        Manifests.Playlist playlist = manifests.playlist(rendition);
        if (playlist != null) {
          sideFiles.keep(Objects.requireNonNull(rendition.playlist()), playlist.fetched());
        }
        List<byte[]> index = new ArrayList<>();
        origin.follow(rendition, index);
        Rendition listing = sideFiles.indexed(manifests.listing(rendition), index);
        RenditionId swarms = identity.rendition(rendition, manifests.mediaPlaylist(rendition));
        TrackPlan plan =
            new TrackPlan(
                manifests.describe(rendition), swarms, listing, dispensable, !index.isEmpty());
        sideFiles.keepHeadersAndKeys(plan.init, plan.segments);
        if (!manifests.top().kind().isHls()) {
          sideFiles.keepHoles(plan.segments, plan.endsEarly());
        }
        plans.add(plan);
      } catch (LoadException failure) {
        waiter.checkStop();
        if (!dispensable
            || listed.stream().anyMatch(track -> track.description().id().equals(rendition.id()))) {
          throw failure;
        }
        origin.unfollow(rendition);
        LOG.warn(
            "The track '{}' is left out: {}",
            new TitleTrack(manifests.describe(rendition)),
            failure.getMessage());
      }
    }
    if (plans.stream().allMatch(plan -> plan.segments.isEmpty())) {
      throw refused(LoadException.Code.MANIFEST, "has no segments");
    }
  }

  private static boolean isBesideTheFilm(Rendition rendition) {
    return rendition.type() != TrackType.VIDEO && rendition.type() != TrackType.AUDIO;
  }

  /** Fetches the missing segments, with new tokens for as long as those bring more of them. */
  private void transfer(Addresses origin) throws LoadException {
    for (boolean renewed = false; ; renewed = true) {
      int before = progress().storedSegments();
      Transfer transfer =
          new Transfer(
              engine,
              request.url,
              site,
              origin,
              plans,
              plan -> storage.receive(folder, plan.record(), plan.stored));
      report();
      engine.loop().execute(transfer::advance);
      List<Transfer.Refusal> refusals = waiter.await(transfer.done, this::report);
      if (refusals.isEmpty()) {
        break;
      }
      if (!renewed || progress().storedSegments() > before) {
        origin.renew();
        continue;
      }
      for (Transfer.Refusal refusal : refusals) {
        if (!refusal.plan().canDoWithout(refusal.segment())) {
          throw refusal.failure();
        }
        refusal.plan().absent.add(refusal.segment().number());
      }
    }
    for (TrackPlan plan : plans) {
      if (plan.dispensable && !plan.absent.isEmpty()) {
        LOG.warn(
            "The track '{}' lacks {} of its {} segments, which the origin does not give",
            new TitleTrack(plan.description),
            plan.absent.size(),
            plan.segments.size());
      }
    }
  }

  /** The stored manifest names only the stored tracks. */
  private void keepTop(Manifests manifests, SideFiles sideFiles) throws IOException {
    try {
      Manifest kept =
          manifests
              .top()
              .keep(plans.stream().map(plan -> plan.description.id()).collect(Collectors.toSet()));
      sideFiles.keep(
          Resource.of(request.url, null),
          new Fetched(
              request.url, manifests.fetched().response(), SegmentBytes.wrap(kept.bytes())));
    } catch (ManifestException e) {
      throw Failures.unreadable(request.url, e);
    }
  }

  private void checkSize() throws IOException {
    long estimate = plans.stream().mapToLong(plan -> plan.description.estimatedBytes()).sum();
    long needed = Math.max(0, estimate - progress().storedBytes());
    freeBytes = Files.getFileStore(store.root()).getUsableSpace();
    sizeUnknown = estimate == 0 && request.sizeCheck == null;
    if (request.sizeCheck == null) {
      requireRoom(needed);
    } else if (!waiter.await(request.sizeCheck.apply(needed).toCompletableFuture(), () -> {})) {
      throw refused(
          LoadException.Code.LIMIT, "needs about " + megabytes(needed) + ", which was refused");
    }
  }

  private void requireRoom(long needed) throws LoadException {
    if (needed > freeBytes / 4 * 3) {
      throw refused(
          LoadException.Code.LIMIT,
          "needs about %s, which is more than 75%% of the %s that are free"
              .formatted(megabytes(needed), megabytes(freeBytes)));
    }
  }

  private void report() throws LoadException {
    Progress progress = progress();
    // A lone media playlist states no bitrate, so its first segments have to tell.
    if (sizeUnknown && progress.storedSegments() >= 3) {
      sizeUnknown = false;
      requireRoom(progress.expectedBytes() - progress.storedBytes());
    }
    try {
      request.listener.accept(progress);
    } catch (RuntimeException e) {
      LOG.warn("A progress listener failed", e);
    }
  }

  private Progress progress() {
    Traffic traffic = node.traffic();
    return new Progress(
        plans.stream().mapToInt(plan -> plan.stored.size()).sum(),
        plans.stream().mapToInt(plan -> plan.segments.size() - plan.absent.size()).sum(),
        plans.stream().mapToLong(TrackPlan::storedBytes).sum(),
        plans.stream().mapToLong(TrackPlan::expectedBytes).sum(),
        traffic.httpBytes(),
        traffic.p2pBytes());
  }

  private LoadException refused(LoadException.Code code, String why) {
    return new LoadException(code, request.url, Redaction.url(request.url) + " " + why);
  }

  private static String megabytes(long bytes) {
    return String.format(Locale.ROOT, "%.1f MB", bytes / 1e6);
  }
}
