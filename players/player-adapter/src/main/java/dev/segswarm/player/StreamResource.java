package dev.segswarm.player;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.RequestKind;
import dev.segswarm.manifest.internal.model.Resource;
import org.jspecify.annotations.Nullable;

/** A key or an initialization segment: something that only the origin may give. Immutable. */
public final class StreamResource {
  final RequestKind kind;
  final Resource resource;

  StreamResource(RequestKind kind, Resource resource) {
    this.kind = kind;
    this.resource = resource;
  }

  /** Where it is. This may hold a token, or be a {@code data:} or {@code skd:} URL for DRM. */
  public String url() {
    return resource.url();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StreamResource that && resource.equals(that.resource);
  }

  @Override
  public int hashCode() {
    return resource.hashCode();
  }

  /** Leaves out the query, which may hold a token, and the content of a {@code data:} URL. */
  @Override
  public String toString() {
    return url().regionMatches(true, 0, "data:", 0, 5) ? "data:" : Redaction.url(url());
  }
}
