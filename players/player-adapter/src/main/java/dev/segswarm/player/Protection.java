package dev.segswarm.player;

import dev.segswarm.manifest.internal.model.DrmSystem;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** What one DRM system needs to ask for a DASH or Smooth Streaming track's licence. Immutable. */
public final class Protection {
  private final DrmSystem system;

  Protection(DrmSystem system) {
    this.system = system;
  }

  /**
   * Such as Widevine's {@code edef8ba9-79d6-4ace-a3c8-27dcd51d21ed}. Where a manifest names no
   * system, it is the W3C's common {@code 1077efec-c0b2-4d02-ace3-3c1e52e2fb4b}.
   */
  public UUID systemId() {
    return system.id();
  }

  /** Such as {@code cenc} or {@code cbcs}; empty if the manifest does not say. */
  public String scheme() {
    return system.scheme();
  }

  /** The keys that the manifest names, in the byte order of Common Encryption. */
  public List<UUID> keyIds() {
    return system.keyIds();
  }

  /** A whole {@code pssh} box. Without one here, look in the initialization segment. */
  public Optional<byte[]> pssh() {
    return Optional.of(system.pssh())
        .filter(box -> !box.isEmpty())
        .map(Base64.getDecoder()::decode);
  }

  /** The licence server, if the manifest names one outside the box. */
  public Optional<String> licenseUrl() {
    return Optional.of(system.licenseUrl()).filter(url -> !url.isEmpty());
  }

  @Override
  public String toString() {
    return systemId() + " " + keyIds();
  }
}
