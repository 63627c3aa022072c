package dev.segswarm.manifest.internal;

import dev.segswarm.manifest.ManifestException;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ReadContext;

/** The way into this module. */
public final class ManifestReader {
  private ManifestReader() {}

  /** Reads a manifest of any format that came from a URL. */
  public static Manifest read(byte[] bytes, String url) throws ManifestException {
    return read(bytes, ReadContext.of(url));
  }

  /** Reads a manifest of any format. Neither its name nor its content type matters. */
  public static Manifest read(byte[] bytes, ReadContext context) throws ManifestException {
    throw new ManifestException(ManifestException.Reason.NOT_A_MANIFEST, "no known format");
  }
}
