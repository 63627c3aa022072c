package dev.segswarm.player.offline;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.ErrorPages;
import dev.segswarm.manifest.internal.model.Key;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.player.internal.Failures;
import dev.segswarm.player.internal.Fetched;
import dev.segswarm.player.internal.IndexLoad;
import dev.segswarm.player.internal.offline.TitleFolder;
import dev.segswarm.player.internal.offline.TitleRecord.File;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.internal.Disk;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Stores all of a title that peers never get: manifests, indexes, headers and perhaps keys. */
final class SideFiles {
  /** A longer stretch between the segments of a file is other media, not a header or an index. */
  private static final int MAX_HOLE = 4 << 20;

  private static final int KEY_BYTES = 16;

  private final Addresses origin;
  private final TitleFolder folder;
  private final boolean keepKeys;
  private final List<File> files = new ArrayList<>();
  private final Set<Resource> seen = new HashSet<>();
  private boolean needsKeys;

  SideFiles(Addresses origin, TitleFolder folder, boolean keepKeys) {
    this.origin = origin;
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
  Rendition indexed(Rendition rendition, List<byte[]> pieces) throws IOException {
    Rendition known = rendition;
    for (Resource index = known.pendingIndex(); index != null; index = known.pendingIndex()) {
      byte[] bytes = {};
      try {
        Fetched fetched = origin.get(RequestKind.SEGMENT, index);
        keep(index, fetched);
        bytes = fetched.body().toArray();
      } catch (LoadException failure) {
        if (!IndexLoad.endsIndex(known, failure)) {
          throw failure;
        }
      }
      try {
        known = known.withIndex(bytes);
      } catch (ManifestException e) {
        throw Failures.unreadable(index.url(), e);
      }
      pieces.add(bytes);
    }
    return known;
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
          keepKey(key);
        } else {
          needsKeys |= !key.url().startsWith("data:");
        }
      }
    }
  }

  /** A page that asks for a login would be stored as the key, and nothing would play. */
  private void keepKey(Key key) throws IOException {
    Resource resource = Resource.of(key.url(), null);
    if (seen.contains(resource)) {
      return;
    }
    Fetched fetched = origin.get(RequestKind.KEY, resource);
    String impostor = ErrorPages.impostor(fetched.body(), ErrorPages.Expected.MEDIA);
    if (impostor != null && fetched.body().size() != KEY_BYTES) {
      String message = Redaction.url(key.url()) + " gave " + impostor + " in place of a key";
      throw new LoadException(LoadException.Code.VALIDATION, key.url(), message);
    }
    keep(resource, fetched);
  }

  /**
   * A DASH player may read a single-file rendition from end to end, not only its segments.
   *
   * @param goesOn whether the film goes on after the segments, so that all the rest is needed
   */
  void keepHoles(List<MediaSegment> segments, boolean goesOn) throws IOException {
    if (segments.isEmpty()) {
      return;
    }
    List<String> urls = segments.get(0).resource().urls();
    NavigableMap<Long, Long> kept = new TreeMap<>();
    long total = -1;
    for (File file : files) {
      if (file.url().equals(urls.get(0))) {
        kept.merge(file.first(), file.first() + file.length(), Math::max);
        total = Math.max(total, file.total());
      }
    }
    long at = 0;
    for (MediaSegment segment : segments) {
      Span range = segment.range();
      if (range == null || !segment.resource().urls().equals(urls)) {
        return;
      }
      Map.Entry<Long, Long> before = kept.floorEntry(at);
      if ((before == null || before.getValue() < range.offset())
          && range.offset() - at <= MAX_HOLE) {
        keepStretch(urls, at, range.offset());
      }
      if (range.length() < 0) {
        return;
      }
      at = range.offset() + range.length();
    }
    if (goesOn || total - at <= MAX_HOLE) {
      keepStretch(urls, at, total);
    }
  }

  private void keepStretch(List<String> urls, long from, long to) throws IOException {
    for (long at = from; at < to; at += MAX_HOLE) {
      fetch(RequestKind.SEGMENT, new Resource(urls, new Span(at, Math.min(MAX_HOLE, to - at))));
    }
  }

  private void fetch(RequestKind kind, Resource resource) throws IOException {
    if (!seen.contains(resource)) {
      keep(resource, origin.get(kind, resource));
    }
  }
}
