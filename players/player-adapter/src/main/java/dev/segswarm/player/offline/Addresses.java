package dev.segswarm.player.offline;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.Retries;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.player.internal.Fetched;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The URLs of a download as they are now. A title keeps those of the first reading of its
 * manifests; when their tokens expire, a new reading gives others for the same files.
 */
final class Addresses {
  /** A rendition that is being stored, and the pieces of its index so far. */
  private record Followed(Rendition declared, List<byte[]> index) {}

  private final Waiter waiter;
  private final Manifests first;
  private final List<Followed> followed = new ArrayList<>();
  private volatile Map<List<String>, List<String>> renewed = Map.of();
  private boolean wereRenewed;

  Addresses(Waiter waiter, Manifests first) {
    this.waiter = waiter;
    this.first = first;
  }

  /** Keeps a rendition's URLs current. The caller adds to the list what it reads of the index. */
  void follow(Rendition declared, List<byte[]> index) {
    followed.add(new Followed(declared, index));
  }

  void unfollow(Rendition declared) {
    followed.removeIf(one -> one.declared.id().equals(declared.id()));
  }

  /** Any thread may ask. */
  List<String> urlsOf(Resource resource) {
    return renewed.getOrDefault(resource.urls(), resource.urls());
  }

  boolean wereRenewed() {
    return wereRenewed;
  }

  /** Fetches a resource, with a new token if the origin refuses the old one. */
  Fetched get(RequestKind kind, Resource resource) throws LoadException {
    try {
      return waiter.get(kind, new Resource(urlsOf(resource), resource.range()));
    } catch (LoadException failure) {
      if (!mayBeExpiry(failure)) {
        throw failure;
      }
      renew();
      return waiter.get(kind, new Resource(urlsOf(resource), resource.range()));
    }
  }

  /**
   * CDNs refuse an old token with 401, 403 or 410, but also with 400, 404 and codes of their own.
   */
  static boolean mayBeExpiry(LoadException failure) {
    return failure.status().orElse(416) != 416 && !Retries.mayPass(failure);
  }

  /** Reads the manifests again, which also renews any cookies. */
  void renew() throws LoadException {
    Manifests fresh = first.again();
    Map<List<String>, List<String>> urls = new HashMap<>();
    for (Followed one : followed) {
      Rendition now = fresh.top().rendition(one.declared.id());
      List<Resource> before = resources(first.listing(one.declared), one.index);
      List<Resource> after = now == null ? List.of() : resources(fresh.listing(now), one.index);
      if (!before.stream()
          .map(Resource::range)
          .toList()
          .equals(after.stream().map(Resource::range).toList())) {
        throw first.changed();
      }
      for (int i = 0; i < before.size(); i++) {
        urls.put(before.get(i).urls(), after.get(i).urls());
      }
    }
    renewed = urls;
    wereRenewed = true;
  }

  private List<Resource> resources(Rendition listing, List<byte[]> index) throws LoadException {
    List<@Nullable Resource> all = new ArrayList<>();
    Rendition known = listing;
    try {
      for (int i = 0; i < index.size() && known.pendingIndex() != null; i++) {
        all.add(known.pendingIndex());
        known = known.withIndex(index.get(i));
      }
    } catch (ManifestException e) {
      throw first.changed();
    }
    all.add(known.pendingIndex());
    all.add(known.init());
    for (MediaSegment segment : known.segments(Instant.EPOCH)) {
      all.add(segment.resource());
      all.add(segment.init());
      segment.keys().forEach(key -> all.add(Resource.of(key.url(), null)));
    }
    return all.stream().filter(Objects::nonNull).toList();
  }
}
