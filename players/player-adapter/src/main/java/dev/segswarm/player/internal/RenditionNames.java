package dev.segswarm.player.internal;

import dev.segswarm.core.RenditionId;
import dev.segswarm.core.internal.KeyClaims;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.player.internal.history.OriginSamples;
import dev.segswarm.player.internal.history.StoreKeys;
import dev.segswarm.player.internal.identity.StreamIdentity;
import dev.segswarm.player.internal.identity.StreamSite;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What one stream's renditions are called among peers and in the store. */
final class RenditionNames {
  private final Source source;
  private final StreamSite site;
  private final StoreKeys storeKeys;
  private @Nullable Manifest top;
  private String firstUrl = "";
  private @Nullable StreamIdentity identity;

  RenditionNames(Source source, StreamSite site, KeyClaims claims) {
    this.source = source;
    this.site = site;
    storeKeys = new StoreKeys(claims);
  }

  void onTop(Manifest manifest) {
    firstUrl = top == null ? manifest.url() : firstUrl;
    top = manifest;
    // A live media playlist keeps its one rendition, and is read anew every second or two.
    identity = manifest.kind().isHls() && manifest.live() ? identity : null;
  }

  /** Empty until the top manifest has been read. */
  String swarmId() {
    return top == null ? "" : identity().swarmId();
  }

  boolean isShared(Rendition declared) {
    return source.isStored() || identity().isShared(declared);
  }

  /** Frees its keys in the store. */
  void close() {
    storeKeys.close();
  }

  private RenditionId identify(Rendition declared, Listing listing, boolean parts) {
    if (source.storedNames() != null) {
      return source.storedNames().renditions().apply(declared.id());
    }
    return parts
        ? identity().parts(declared)
        : identity().rendition(declared, top().kind().isHls() ? listing.manifest() : null);
  }

  /** As {@link #identify}, with a key in the store that no other content has. */
  RenditionId claim(Rendition declared, Listing listing, boolean parts) {
    RenditionId id = identify(declared, listing, parts);
    return source.isStored() ? id : storeKeys.of(id, nameInStore(declared));
  }

  /** Looks for a film's segments that were stored when its URL had another token. */
  void findInStore(Rendition declared, Listing listing, OriginSamples samples, Runnable then) {
    RenditionId id =
        source.isStored() || listing.live() ? null : identify(declared, listing, false);
    String plain = id == null ? "" : identity().plainKey(id);
    if (id == null || plain.equals(id.key())) {
      then.run();
    } else {
      storeKeys.tryPlain(
          id.key(),
          plain,
          nameInStore(declared),
          listing.list(false, Instant.EPOCH),
          samples,
          then);
    }
  }

  /** The periods of a DASH stream share their keys. Variants with equal attributes must not. */
  private String nameInStore(Rendition declared) {
    return top().kind().isHls() ? declared.id() : "";
  }

  private StreamIdentity identity() {
    if (identity == null) {
      String asked = source.isStored() ? source.namedBy() : site.manifestUrl();
      identity = site.named(StreamIdentity.of(top(), firstUrl, asked, source.swarmId()));
    }
    return identity;
  }

  private Manifest top() {
    return Objects.requireNonNull(top);
  }
}
