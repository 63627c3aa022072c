package dev.segswarm.player.offline;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RetryPolicy;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.player.MediaTrack;
import dev.segswarm.player.StreamSegment;
import dev.segswarm.player.SwarmStream;
import dev.segswarm.storage.SegmentBytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A player that reads every track of a stream to its end. */
final class Watcher {
  static final LoaderSettings ALONE =
      LoaderSettings.builder()
          .useP2P(false)
          .retryPolicy(RetryPolicy.defaults().withFirstByteTimeout(Duration.ofMinutes(1)))
          .build();

  private Watcher() {}

  static Map<String, List<SegmentBytes>> online(String url) {
    return watch(ALONE, url);
  }

  static Map<String, List<SegmentBytes>> offline(OfflineLibrary library, Title title) {
    return watch(library.withTitles(ALONE), title.offlineUrl());
  }

  /** By the track's id: the keys, the header and the bytes of each segment in turn. */
  static Map<String, List<SegmentBytes>> watch(LoaderSettings settings, String url) {
    try (SwarmNode node = SwarmNode.start(settings)) {
      return watch(node, url);
    }
  }

  static Map<String, List<SegmentBytes>> watch(SwarmNode node, String url) {
    Map<String, List<SegmentBytes>> seen = new LinkedHashMap<>();
    try (SwarmStream stream = SwarmStream.open(node, url).join()) {
      for (MediaTrack track : stream.tracks()) {
        stream.select(track).join();
        List<SegmentBytes> read = new ArrayList<>();
        Optional<StreamSegment> next = stream.segments(track).stream().findFirst();
        for (; next.isPresent(); next = stream.next(next.get())) {
          next.get().encryption().forEach(one -> read.add(stream.read(one.key()).join()));
          next.get().initialization().ifPresent(init -> read.add(stream.read(init).join()));
          read.add(stream.read(next.get()).join());
        }
        seen.put(track.id(), read);
      }
    }
    return seen;
  }
}
