package dev.segswarm.player.offline;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.manifest.internal.model.Key;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.player.internal.Failures;
import dev.segswarm.player.internal.Fetched;
import dev.segswarm.player.internal.offline.TitleFolder;
import dev.segswarm.player.internal.offline.TitleRecord.File;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.internal.Disk;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Stores all of a title that peers never get: manifests, indexes, headers and perhaps keys. */
final class SideFiles {
  /** A longer stretch between the segments of a file is other media, not a header or an index. */
  private static final int MAX_HOLE = 4 << 20;

  private static final int MAX_INDEX_STEPS = 100_000;

  private final Waiter waiter;
  private final TitleFolder folder;
  private final boolean keepKeys;
  private final List<File> files = new ArrayList<>();
  private final Set<Resource> seen = new HashSet<>();
  private boolean needsKeys;

  SideFiles(Waiter waiter, TitleFolder folder, boolean keepKeys) {
    this.waiter = waiter;
    this.folder = folder;
    this.keepKeys = keepKeys;
  }

  List<File> files() {
    return files;
  }

  boolean needsKeys() {
    return needsKeys;
  }

  /** Keeps bytes as the answer to each of a resource's URLs. */
  void keep(Resource resource, Fetched fetched) throws IOException {
    if (!seen.add(resource)) {
      return;
    }
    Span range = resource.range();
    byte[] bytes = fetched.body().toArray();
    long first = range == null ? 0 : range.offset();
    boolean toTheEnd = range == null || range.length() < 0 || bytes.length < range.length();
    String content = Disk.nameOf(bytes);
    for (String url : resource.urls()) {
      files.add(
          new File(
              url,
              fetched.response().url(),
              fetched.response().headers().getOrDefault("content-type", ""),
              first,
              bytes.length,
              toTheEnd ? first + bytes.length : fetched.response().resourceLength(),
              content));
    }
    folder.write(files.get(files.size() - 1).key(), SegmentBytes.wrap(bytes));
  }

  /** The rendition once its index, if it has one, has been stored and read. */
  Rendition indexed(Rendition rendition) throws IOException {
    Rendition known = rendition;
    for (int step = 0; step < MAX_INDEX_STEPS; step++) {
      Resource index = known.pendingIndex();
      if (index == null) {
        return known;
      }
      Fetched fetched = waiter.get(RequestKind.SEGMENT, index);
      keep(index, fetched);
      try {
        known = known.withIndex(fetched.body().toArray());
      } catch (ManifestException e) {
        throw Failures.unreadable(index.url(), e);
      }
    }
    throw new LoadException(
        LoadException.Code.LIMIT, "", "an index has more than " + MAX_INDEX_STEPS + " parts");
  }

  void keepHeadersAndKeys(@Nullable Resource init, List<MediaSegment> segments) throws IOException {
    if (init != null) {
      fetch(RequestKind.SEGMENT, init);
    }
    for (MediaSegment segment : segments) {
      Resource map = segment.init();
      if (map != null) {
        fetch(RequestKind.SEGMENT, map);
      }
      for (Key key : segment.keys()) {
        if (keepKeys && key.format().equals("identity") && key.url().matches("(?is)https?:.*")) {
          fetch(RequestKind.KEY, Resource.of(key.url(), null));
        } else {
          needsKeys |= !key.url().startsWith("data:");
        }
      }
    }
  }

  /** A DASH player may read a single-file rendition from end to end, not only its segments. */
  void keepHoles(List<MediaSegment> segments) throws IOException {
    if (segments.isEmpty()) {
      return;
    }
    List<String> urls = segments.get(0).resource().urls();
    long at = 0;
    for (MediaSegment segment : segments) {
      Span range = segment.range();
      if (range == null || !segment.resource().urls().equals(urls)) {
        return;
      }
      keepHole(urls, at, range.offset());
      if (range.length() < 0) {
        return;
      }
      at = range.offset() + range.length();
    }
    for (File file : List.copyOf(files)) {
      if (file.url().equals(urls.get(0))) {
        keepHole(urls, at, file.total());
      }
    }
  }

  private void keepHole(List<String> urls, long from, long to) throws IOException {
    if (to > from && to - from <= MAX_HOLE) {
      fetch(RequestKind.SEGMENT, new Resource(urls, new Span(from, to - from)));
    }
  }

  private void fetch(RequestKind kind, Resource resource) throws IOException {
    if (!seen.contains(resource)) {
      keep(resource, waiter.get(kind, resource));
    }
  }
}
