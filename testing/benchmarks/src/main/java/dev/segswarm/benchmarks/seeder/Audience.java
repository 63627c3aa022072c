package dev.segswarm.benchmarks.seeder;

import dev.segswarm.benchmarks.rig.ServedProgramme;
import dev.segswarm.benchmarks.rig.SharedThreads;
import dev.segswarm.core.HybridLoader;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.Scheduling;
import dev.segswarm.manifest.internal.ManifestReader;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.player.internal.identity.StreamIdentity;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.RtcConfig;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;

/** Real loaders that take from the seeder alone. */
final class Audience {
  private final ServedProgramme origin;
  private final LoaderSettings settings;
  private final SharedThreads threads;
  private final RenditionId rendition;

  Audience(ServedProgramme origin, URI tracker) throws ManifestException {
    this.origin = origin;
    settings =
        LoaderSettings.builder()
            .trackerAnnounce(List.of(tracker.toString()))
            .rtcConfig(RtcConfig.withoutServers())
            .consumeOnly(true)
            .p2pOnly(true)
            .p2pOnlyTimeout(Duration.ofHours(1))
            .maxPeers(1)
            .cachedSegmentsCount(1)
            .build();
    threads = new SharedThreads(settings);
    String url = origin.playlistUrl();
    var playlist =
        ManifestReader.read(Objects.requireNonNull(origin.broadcast().get(url)).toArray(), url);
    rendition =
        StreamIdentity.of(playlist, url, null).rendition(playlist.renditions().get(0), playlist);
  }

  /** Viewers take turns at segswarm's extension and the three stock dialects. */
  Viewer join(int index) {
    Dialect[] dialects = Dialect.values();
    int kind = index % (dialects.length + 1);
    boolean stock = kind < dialects.length;
    LoaderSettings own =
        settings.toBuilder()
            .dialects(Set.of(stock ? dialects[kind] : Dialect.V2_3))
            .scheduling(stock ? Scheduling.PRIORITY : Scheduling.DEADLINE)
            .build();
    return new Viewer(threads.node(own).loader().build(), index * 7L);
  }

  /** One viewer, and how it has fared since it was last reset. */
  final class Viewer {
    private final HybridLoader loader;
    private final Map<Long, Long> askedAt = new TreeMap<>();
    private long next;
    private long longestWait;
    private int arrived;
    private int wrong;

    private Viewer(HybridLoader loader, long first) {
      this.loader = loader;
      this.next = first;
      loader.on(LoaderEvent.SegmentLoaded.class, this::onLoaded);
      ask();
    }

    /** Adds the next segment to those that it is waiting for. */
    synchronized void ask() {
      askedAt.putIfAbsent(next++ % origin.broadcast().programme().segments(), System.nanoTime());
      loader.load(askedAt.keySet().stream().map(origin::segment).toList(), rendition);
    }

    synchronized void reset() {
      arrived = 0;
      longestWait = 0;
    }

    synchronized int arrived() {
      return arrived;
    }

    synchronized int wrong() {
      return wrong;
    }

    synchronized boolean isWaiting() {
      return !askedAt.isEmpty();
    }

    /** Counts segments that have not come yet as well. */
    synchronized Duration longestWait() {
      long now = System.nanoTime();
      long open = askedAt.values().stream().mapToLong(at -> now - at).max().orElse(0);
      return Duration.ofNanos(Math.max(longestWait, open));
    }

    private synchronized void onLoaded(LoaderEvent.SegmentLoaded event) {
      long sequence = event.segment().sequence().orElseThrow();
      Long since = askedAt.remove(sequence);
      if (since != null) {
        arrived++;
        wrong += origin.matches(event) ? 0 : 1;
        longestWait = Math.max(longestWait, System.nanoTime() - since);
      }
    }
  }
}
